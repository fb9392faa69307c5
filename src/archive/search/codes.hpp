#pragma once

// Letters in the form in which they are compared, one byte each.
//
// For bases, a code below 16 is a set of them, with bit 0 for A up to bit 3 for T. Any other code is a letter
// in upper case that is no base and stands for itself: in the text always, and in a pattern if it is literal.
// For bytes and proteins, a code is the byte in lower case.

#include <cstdint>
#include <string_view>

#include "text/symbols/packed.hpp"
#include "util/units.hpp"

namespace slpack::search {

using Codes = ByteVector;

constexpr bool is_set_of_bases(unsigned code) { return code < 16; }

constexpr bool codes_match(symbols::Alphabet alphabet, unsigned pattern, unsigned text) {
  return pattern == text ||
         (alphabet == symbols::Alphabet::kBases && is_set_of_bases(pattern | text) && (pattern & text) != 0);
}

/// Adds the codes of letters that stand for themselves.
void append_codes(symbols::Alphabet alphabet, std::string_view letters, Codes& codes);
/// The codes of a pattern of IUPAC codes.
Codes codes_of_iupac(std::string_view letters);
Codes reverse_complement_of(Bytes codes);

/// Stops counting once it has passed `most`. A text of bytes may be in either case.
unsigned count_mismatches(symbols::Alphabet alphabet, Bytes pattern, const std::uint8_t* text, unsigned most);

}  // namespace slpack::search
