#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <memory>
#include <mutex>
#include <vector>

#include "storage/file.hpp"
#include "storage/memory_budget.hpp"

namespace slpack::storage {

class RequestQueue;
class Transfers;

/// One read or write in the background. Any thread may ask about it, while its Transfers lives.
class FileTransfer {
 public:
  enum class Direction { kRead, kWrite };

  FileTransfer(Transfers& owner, Direction direction, File& file, FileOffset at, MutableBytes bytes)
      : owner_(owner), direction_(direction), file_(file), at_(at), bytes_(bytes) {}

  [[nodiscard]] Direction direction() const { return direction_; }
  [[nodiscard]] FileOffset at() const { return at_; }
  [[nodiscard]] MutableBytes bytes() const { return bytes_; }

  /// Once it is over, it touches neither the file nor the bytes again.
  [[nodiscard]] bool is_over() const { return state_ != State::kPending; }
  /// Waits until it is over. Its error, if any, goes to Transfers::check.
  void wait();
  [[nodiscard]] bool succeeded() const { return state_ == State::kDone; }
  /// How long the file took, once it is over.
  [[nodiscard]] double seconds() const { return seconds_; }

  /// Does the work, on the calling thread.
  void serve() noexcept;

 private:
  enum class State { kPending, kDone, kFailed };

  Transfers& owner_;
  const Direction direction_;
  File& file_;
  const FileOffset at_;
  const MutableBytes bytes_;
  double seconds_ = 0;
  std::atomic<State> state_ = State::kPending;
  std::mutex mutex_;
  std::condition_variable ended_;
};

/// Pages that have been asked for. It refers to no cache, so one thread can wait while another uses the
/// cache.
class Arrivals {
 public:
  void add(const std::shared_ptr<FileTransfer>& transfer) {
    if (!transfer->is_over() && (reads_.empty() || reads_.back() != transfer)) reads_.push_back(transfer);
  }
  /// Whether there is nothing to wait for.
  [[nodiscard]] bool empty() const { return reads_.empty(); }

  /// Waits for all the pages, and is then empty. A failed read throws at the cache's next fault, not here.
  void wait() {
    // The last is likely to end last, so this thread sleeps about once.
    for (; !reads_.empty(); reads_.pop_back()) reads_.back()->wait();
  }

 private:
  std::vector<std::shared_ptr<FileTransfer>> reads_;
};

/// Reads and writes files behind the work, on STXXL's request queues. A queue is a thread that serves one
/// request at a time. Queues start only when the others are busy, draw their stacks from the budget, and end
/// with this object. If none can start, the caller does the work. Safe to share between threads.
class Transfers {
 public:
  /// Writes have one queue, since a file system takes one file's writes in turn anyway.
  static constexpr std::size_t kMostReadQueues = 12;
  /// What a thread touches of its stack and of its heap.
  static constexpr std::uint64_t kQueueMemory = 48 * kKiB;

  explicit Transfers(MemoryBudget& budget);
  ~Transfers();

  /// The file and the bytes must stay until the transfer is over.
  [[nodiscard]] std::shared_ptr<FileTransfer> start(FileTransfer::Direction direction, File& file,
                                                    FileOffset at, MutableBytes bytes);

  /// Throws the error of a transfer that has failed since the last call.
  void check() {
    if (has_error_) [[unlikely]] {
      throw_error();
    }
  }
  /// Waits for all that has been started, and checks. Call it before the work is declared a success.
  void finish();

  /// Added up over the threads that waited.
  [[nodiscard]] double seconds_waited() const { return seconds_waited_; }
  /// Whether this thread is one of the queues', so that nobody need be waiting for it.
  [[nodiscard]] static bool in_background();

 private:
  friend class FileTransfer;
  using Queues = std::vector<std::unique_ptr<RequestQueue>>;

  RequestQueue* choose_queue(Queues& queues, std::size_t most);
  void keep_error(std::exception_ptr error);
  void throw_error();

  std::mutex error_mutex_;
  std::exception_ptr error_;
  std::atomic<bool> has_error_ = false;
  std::atomic<double> seconds_waited_ = 0;

  std::mutex queues_mutex_;
  Reservation stacks_;
  bool system_refused_thread_ = false;
  Queues for_reads_;
  Queues for_writes_;
};

}  // namespace slpack::storage
