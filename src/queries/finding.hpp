#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <tuple>

namespace slpack::queries {

/// A substring, and for a match its place in the other text too.
struct Finding {
  std::uint64_t length = 0;
  std::uint64_t offset = 0;
  std::uint64_t other_offset = 0;

  /// Keeps the longer, and of equal ones the leftmost.
  void improve(const Finding& rival) {
    if (std::tie(length, rival.offset, rival.other_offset) < std::tie(rival.length, offset, other_offset))
      *this = rival;
  }

  [[nodiscard]] Finding moved(std::uint64_t by, std::uint64_t other_by = 0) const {
    return {length, offset + by, other_offset + other_by};
  }

  friend bool operator==(const Finding&, const Finding&) = default;
};

/// The square that a match of a text with itself makes, or else nothing.
inline Finding square_of(const Finding& match) {
  const auto [first, second] = std::minmax(match.offset, match.other_offset);
  return match.length >= second - first ? Finding{2 * (second - first), first} : Finding{};
}

/// The palindrome that a match of a text of `length` letters with its mirror image is, or else nothing.
inline Finding palindrome_of(const Finding& match, std::uint64_t length) {
  return match.offset + match.length == length - match.other_offset ? Finding{match.length, match.offset}
                                                                    : Finding{};
}

/// For each letter, the one that must face it in a palindrome. Each letter of the text is the partner of its
/// partner.
using Partners = std::array<std::uint8_t, 256>;

}  // namespace slpack::queries
