#include "archive/parse/earlier_text.hpp"

#include <algorithm>

namespace slpack::parse {

void EarlierText::read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                       std::uint64_t at) const {
  const TextPosition to = from + count;
  const auto place_of = [&](TextPosition begin, TextPosition stop) {
    return at + (reversed ? to - stop : begin - from);
  };
  if (from < settled) {
    const TextPosition stop = std::min(to, settled);
    history->read(from, stop - from, reversed, packed, place_of(from, stop));
  }
  if (to <= settled) return;
  auto block = std::ranges::upper_bound(blocks, from, {}, &symbols::Block::end);
  for (; block != blocks.end() && block->start < to; ++block) {
    const TextPosition begin = std::max(from, block->start);
    const TextPosition stop = std::min(to, block->end());
    symbols::copy_bases(block->packed, begin - block->start, stop - begin, reversed, packed,
                        place_of(begin, stop));
  }
}

}  // namespace slpack::parse
