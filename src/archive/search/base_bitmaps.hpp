#pragma once

#include <array>
#include <bit>
#include <vector>

#include "archive/search/codes.hpp"

namespace slpack::search {

/// For each base, the letters of a text that allow it, at half a byte a letter. Tries a pattern at 64 starts
/// at once, whatever IUPAC codes either has.
class BaseBitmaps {
 public:
  static constexpr std::uint64_t kStarts = 64;

  explicit BaseBitmaps(Bytes text) : words_(text.size() / kStarts + 2) {
    for (std::size_t i = 0; i < text.size(); ++i) {
      for (unsigned bases = is_set_of_bases(text[i]) ? text[i] : 0; bases != 0; bases &= bases - 1)
        words_[i / kStarts][std::countr_zero(bases)] |= std::uint64_t{1} << (i % kStarts);
    }
  }

  /// Bit i says whether `pattern`, which is sets of bases, matches the text from `at` + i on.
  [[nodiscard]] std::uint64_t starts_of(Bytes pattern, std::uint64_t at) const {
    std::uint64_t starts = ~std::uint64_t{0};
    for (std::size_t i = 0; i < pattern.size() && starts != 0; ++i) starts &= allowing(pattern[i], at + i);
    return starts;
  }

 private:
  [[nodiscard]] std::uint64_t allowing(unsigned bases, std::uint64_t at) const {
    const std::uint64_t word = at / kStarts;
    const std::uint64_t shift = at % kStarts;
    std::uint64_t letters = 0;
    for (; bases != 0 && word + 1 < words_.size(); bases &= bases - 1) {
      const int base = std::countr_zero(bases);
      letters |= words_[word][base] >> shift | words_[word + 1][base] << 1 << (kStarts - 1 - shift);
    }
    return letters;
  }

  std::vector<std::array<std::uint64_t, 4>> words_;
};

}  // namespace slpack::search
