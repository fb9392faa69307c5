#pragma once

// Ways to have many reads of one file wait for the disk together.

#include <sys/uio.h>

#include <cstdint>
#include <memory>
#include <span>

namespace slpack::storage {

/// Neighbouring bytes of a file, which lie in one or more places in memory.
struct FileRun {
  std::uint64_t at = 0;
  std::span<iovec> places;
  /// Whether all of it has been moved.
  bool is_done = false;

  [[nodiscard]] std::int64_t size() const;
};

/// Moves a run with plain system calls. Returns 0, or the error's number.
[[nodiscard]] int read_run(int descriptor, const FileRun& run);
[[nodiscard]] int write_run(int descriptor, const FileRun& run);

// Each of these marks the runs that it has read. The others are left for `read_run`, which tells the cause.

/// By the kernel's asynchronous I/O, for a file that is open for direct I/O. False if the kernel has none to
/// give, as in some containers.
bool read_by_kernel(int descriptor, std::span<FileRun> runs);

/// By STXXL's request queues, which are threads. They start when they are needed. Safe to share between
/// threads.
class RequestQueues {
 public:
  [[nodiscard]] static std::unique_ptr<RequestQueues> make();
  virtual ~RequestQueues() = default;

  virtual void read(int descriptor, std::span<FileRun> runs) = 0;
};

}  // namespace slpack::storage
