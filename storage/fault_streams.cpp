#include "storage/fault_streams.hpp"

#include <algorithm>

namespace slpack::storage {
namespace {

/// A stream does not fault on resident pages, so it may go on this far from its last fault.
constexpr std::int64_t kLongestStride = 4;
/// Shorter ones arise by chance, and in the walk down a tree.
constexpr std::int64_t kShortestStream = 12;

}  // namespace

FaultStreams::StreamHead& FaultStreams::head_at(std::int64_t page) {
  // Hashed, so that streams a fixed distance apart do not keep meeting in one place.
  return heads_[static_cast<std::uint64_t>(page) * 0x9E3779B97F4A7C15 >> (64 - kHeadBits)];
}

FaultStreams::StreamHead FaultStreams::extended_to(std::int64_t page) {
  for (std::int64_t stride = 1; stride <= kLongestStride; ++stride) {
    for (const std::int64_t direction : {1, -1}) {
      StreamHead& head = head_at(page - stride * direction);
      if (head.length == 0 || head.page != page - stride * direction || head.direction == -direction)
        continue;
      const StreamHead moved{page, head.length + 1, direction,
                             std::max<std::int64_t>(head.ahead - stride, 0)};
      head = {};
      return moved;
    }
  }
  return {.page = page, .length = 1};
}

PageRange FaultStreams::follow(std::uint64_t fault) {
  const auto page = static_cast<std::int64_t>(fault);
  const StreamHead moved = extended_to(page);
  StreamHead& head = head_at(page);
  if (moved.length == 1 && head.length >= kShortestStream) {
    // A lone fault only weakens the stream whose place it wants, so one that has ended gives way in time.
    head.length /= 2;
    return {};
  }
  head = moved;
  // One block is asked for while the one before it is used.
  const std::int64_t block = std::min(head.length / 3, block_pages_);
  if (head.length < kShortestStream || head.ahead > block) return {};
  const std::int64_t begin = head.direction > 0 ? page + 1 + head.ahead : page - head.ahead - block;
  head.ahead += block;
  const auto in_file = [](std::int64_t at) {
    return static_cast<std::uint64_t>(std::max<std::int64_t>(at, 0));
  };
  return {in_file(begin), in_file(begin + block)};
}

}  // namespace slpack::storage
