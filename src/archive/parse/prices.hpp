#pragma once

// What the parser expects each part of a factor to cost in the archive, in bits. These follow the codes of
// pages/factor_page.cpp on real genomes. They only steer choices: a wrong price costs size, never a byte.

#include <bit>
#include <cstdint>
#include <cstdlib>

namespace slpack::parse::price {

/// A base written as a literal.
inline constexpr float kLiteral = 2;
/// What a copy must save to be worth the time that it takes to decode.
inline constexpr float kLeastGain = 2;

/// A number of unknown size costs its binary digits, and this much to say how many there are.
inline constexpr float kMagnitude = 2;
/// Saying that a copy follows no literal or one, as most do.
inline constexpr float kFewLiterals = 1.5F;
/// Saying that a source is near no recent diagonal, which is rare, and the magnitude of its distance.
inline constexpr float kFarSource = 6;
/// Saying that a source is a little off a recent diagonal, and on which side.
inline constexpr float kShifted = 3;
/// Each binary digit of such a shift. It is over a bit because small shifts are much the commonest.
inline constexpr float kShiftDigit = 1.2F;
/// A match that overlaps its source becomes copies that double in length. Each of them.
inline constexpr float kDoubling = 20;

// The aligner looks only 64 bases ahead, so it prices whole copies, of the lengths that it can see.

/// A copy that stays on its diagonal, after one literal and after more.
inline constexpr float kCopyAfterOneLiteral = 8;
inline constexpr float kCopyAfterMoreLiterals = 11;
/// On top of that: a plain insertion or deletion; one with substitutions beside it; each digit of its length.
inline constexpr float kCleanIndel = 1;
inline constexpr float kMixedIndel = 5;
inline constexpr float kIndelDigit = 1.5F;

/// The binary digits of a number, less its sign.
inline float digits(std::int64_t value) {
  return static_cast<float>(std::bit_width(static_cast<std::uint64_t>(std::abs(value))));
}

inline float literals(std::int64_t count) { return kLiteral * static_cast<float>(count); }

}  // namespace slpack::parse::price
