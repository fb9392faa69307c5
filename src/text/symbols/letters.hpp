#pragma once

// Between letters and packed bases.

#include <cstdint>
#include <string_view>

#include "util/units.hpp"

namespace slpack::symbols {

/// Which four letters stand for the bases: ACGT, acgt, ACGU or acgu.
struct Spelling {
  bool lower_case = false;
  bool uracil = false;

  /// In the order of their codes.
  [[nodiscard]] constexpr std::string_view letters() const {
    if (lower_case) return uracil ? "acgu" : "acgt";
    return uracil ? "ACGU" : "ACGT";
  }
};

/// The bit in which the two cases of a letter differ.
inline constexpr std::uint8_t kLowerCaseBit = 0x20;

/// Packs the longest prefix of `letters` that keeps to `spelling`, to `packed` from base `at` on, and returns
/// its length. Bases before `at` are kept; those after the prefix, up to the slack past the room that all of
/// `letters` would take, may be overwritten. Reads nothing outside `letters`.
std::size_t pack_letters(Bytes letters, Spelling spelling, std::uint8_t* packed, std::uint64_t at);

/// Fills `letters` with the bases from `at` on, as ACGT. Writes nothing outside it.
void unpack_letters(const std::uint8_t* packed, std::uint64_t at, MutableBytes letters);

/// Turns A-Z into a-z, and leaves other bytes alone.
void to_lower_case(MutableBytes letters);

/// Turns T into U, and leaves other bytes alone.
void to_uracil(MutableBytes letters);

/// The length of the longest prefix whose bytes all lie from `low` to `high`. Reads nothing outside
/// `letters`.
std::size_t prefix_in_range(Bytes letters, std::uint8_t low, std::uint8_t high);

}  // namespace slpack::symbols
