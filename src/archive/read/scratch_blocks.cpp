#include "archive/read/scratch_blocks.hpp"

#include <algorithm>

namespace slpack::archive {

const std::uint8_t* ScratchBlocks::read(storage::File& file, FileOffset end, FileOffset from,
                                        std::uint64_t size) {
  if (size > kBlockSize / 2) {
    long_read_.grow_to(size);
    file.read_at(from, {long_read_.data(), size});
    return long_read_.data();
  }
  auto block = std::ranges::find_if(
      blocks_, [&](const CachedBlock& held) { return held.begin <= from && from + size <= held.end; });
  if (block == blocks_.end()) {
    block = std::ranges::min_element(blocks_, {}, &CachedBlock::last_use);
    // Reversed copies go through the file backwards, so blocks lie on a grid unless the read straddles it.
    const std::uint64_t into = std::min(from.value % kBlockSize, kBlockSize - size);
    block->begin = block->end = from - into;
    const std::uint64_t length = std::min(kBlockSize, end - block->begin);
    block->bytes.grow_to(kBlockSize);
    file.read_at(block->begin, {block->bytes.data(), length});
    block->end += length;
  }
  block->last_use = ++uses_;
  return block->bytes.data() + (from - block->begin);
}

}  // namespace slpack::archive
