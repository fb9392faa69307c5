#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "storage/file.hpp"

namespace slpack::storage {

/// Adds up the traffic of scratch files. Safe to share between threads.
class ScratchMeter {
 public:
  /// The same file, with its reads and writes counted here. The meter must outlive it.
  [[nodiscard]] std::unique_ptr<File> watch(std::unique_ptr<File> file);

  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }
  [[nodiscard]] std::uint64_t bytes_written() const { return bytes_written_; }
  /// The time of the reads and writes, added up over the threads.
  [[nodiscard]] double seconds_waited() const { return seconds_waited_; }

 private:
  class MeteredFile;

  std::atomic<std::uint64_t> bytes_read_ = 0;
  std::atomic<std::uint64_t> bytes_written_ = 0;
  std::atomic<double> seconds_waited_ = 0;
};

}  // namespace slpack::storage
