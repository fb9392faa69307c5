#pragma once

#include <cstdint>

#include "text/symbols/letters.hpp"
#include "text/symbols/packed.hpp"
#include "util/ascii.hpp"
#include "util/units.hpp"

namespace slpack::fasta {

/// Neighbouring residues of which only the first can start or end a run: bases of one spelling, or one other
/// letter or sign again and again.
struct ResidueSpan {
  enum class Makeup : std::uint8_t { kBases, kHiddenBases, kNoBases };

  std::uint32_t count;
  std::uint8_t first;
  Makeup makeup;

  [[nodiscard]] std::uint32_t bases() const { return makeup == Makeup::kNoBases ? 0 : count; }
};

/// Cuts residues into spans, and packs their bases.
struct SpanPacker {
  /// Whether letters such as N take the place of a base too, as an A.
  bool hides_bases = false;
  /// Whether the last T or U was a U.
  bool uracil = false;

  /// Takes the longest span from the front of under 4 GiB that start with a residue. Its bases go to `packed`
  /// from base `at` on, as for symbols::pack_letters.
  ResidueSpan pack(Bytes residues, std::uint8_t* packed, std::uint64_t at) {
    const std::uint8_t first = residues.front();
    const std::uint8_t upper = ascii::upper(first);
    const auto span = [&](std::size_t count, ResidueSpan::Makeup makeup) {
      return ResidueSpan{static_cast<std::uint32_t>(count), first, makeup};
    };
    if (is_base(upper)) {
      uracil = upper == 'U' || (uracil && upper != 'T');
      return span(
          symbols::pack_letters(residues, {.lower_case = first != upper, .uracil = uracil}, packed, at),
          ResidueSpan::Makeup::kBases);
    }
    const std::size_t count = symbols::prefix_in_range(residues, first, first);
    if (!hides_bases || !(is_capital(upper) || first == '?'))
      return span(count, ResidueSpan::Makeup::kNoBases);
    symbols::fill_bases(packed, at, count, 0);
    return span(count, ResidueSpan::Makeup::kHiddenBases);
  }

  static constexpr bool is_capital(std::uint8_t byte) { return byte >= 'A' && byte <= 'Z'; }
  static constexpr bool is_base(std::uint8_t upper) {
    constexpr auto kBit = [](std::uint8_t letter) { return 1U << (letter % 32); };
    return is_capital(upper) &&
           (kBit(upper) & (kBit('A') | kBit('C') | kBit('G') | kBit('T') | kBit('U'))) != 0;
  }
};

}  // namespace slpack::fasta
