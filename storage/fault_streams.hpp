#pragma once

#include <array>
#include <cstdint>

namespace slpack::storage {

/// The pages from `begin` up to, but without, `end`.
struct PageRange {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

/// Finds the faults that walk through a file, forwards or backwards, among any others, and says what to read
/// ahead of them. A stream is read ahead by less than it has come, so a short one wastes little.
class FaultStreams {
 public:
  explicit FaultStreams(std::uint64_t block_pages) : block_pages_(static_cast<std::int64_t>(block_pages)) {}

  /// Notes a fault. The result is mostly empty, and may go past the end of the file.
  [[nodiscard]] PageRange follow(std::uint64_t fault);

 private:
  /// The latest fault of a stream. Any other fault is a stream of length 1.
  struct StreamHead {
    std::int64_t page = 0;
    std::int64_t length = 0;
    /// 1 or -1, once the length is over 1.
    std::int64_t direction = 0;
    /// How many pages beyond this one have been asked for.
    std::int64_t ahead = 0;
  };
  static constexpr unsigned kHeadBits = 9;

  [[nodiscard]] StreamHead& head_at(std::int64_t page);
  /// The stream that `page` goes on with, moved on to it.
  [[nodiscard]] StreamHead extended_to(std::int64_t page);

  std::int64_t block_pages_;
  std::array<StreamHead, 1U << kHeadBits> heads_{};
};

}  // namespace slpack::storage
