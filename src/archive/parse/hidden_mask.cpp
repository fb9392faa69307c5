#include "archive/parse/hidden_mask.hpp"

#include <algorithm>
#include <bit>

#include "archive/parse/window_bits.hpp"

namespace slpack::parse {

void HiddenMask::start(const symbols::Block& block, const std::uint8_t* mask) {
  mask_ = mask;
  start_ = static_cast<std::int64_t>(block.start.value);
  if (empty()) return;
  hiding_cells_.assign(block.size / kCell + 2, 1);
  for (std::size_t cell = 0; cell < block.size / kCell; ++cell) {
    std::uint64_t any = 0;
    for (std::int64_t byte = 0; byte < kCell / 4; byte += sizeof any)
      any |= symbols::load_word(mask + cell * kCell / 4 + byte);
    hiding_cells_[cell] = any != 0 ? 1 : 0;
  }
}

std::uint64_t HiddenMask::window_at(std::int64_t place) const {
  if (empty()) return 0;
  const std::int64_t lowest = std::max<std::int64_t>((place < 0 ? -place - kBitWindow : place) - start_, 0);
  if ((hiding_cells_[lowest / kCell] | hiding_cells_[(lowest + kBitWindow - 1) / kCell]) == 0) return 0;
  const auto word_at = [&](std::int64_t first) {
    if (first >= 0) return symbols::load_bases(mask_, first - start_);
    return ~symbols::reverse_complement(symbols::load_bases(mask_, -first - kBitWindow / 2 - start_));
  };
  const std::uint64_t low = word_at(place);
  const std::uint64_t high =
      word_at(place < 0 ? std::min<std::int64_t>(place + kBitWindow / 2, -1) : place + kBitWindow / 2);
  return (low | high) == 0 ? 0 : even_bits(low) | even_bits(high) << (kBitWindow / 2);
}

HiddenRun HiddenMask::next_run(std::int64_t from, std::int64_t stop) const {
  // The first place from `at` on whose bits in the mask are not those of `passed`.
  const auto first_other = [&](std::int64_t at, std::uint64_t passed) {
    for (; at < stop; at += symbols::kBasesInWord) {
      const std::uint64_t others = symbols::load_bases(mask_, at - start_) ^ passed;
      if (others != 0) return std::min(stop, at + std::countr_zero(others) / 2);
    }
    return stop;
  };
  if (empty() || from >= stop) return {stop, stop};
  const auto cells = hiding_cells_.begin();
  const auto cell =
      std::find(cells + (from - start_) / kCell, cells + (stop - start_ + kCell - 1) / kCell, 1);
  const std::int64_t begin = first_other(std::max(from, start_ + (cell - cells) * kCell), 0);
  return {begin, first_other(begin, ~std::uint64_t{0})};
}

}  // namespace slpack::parse
