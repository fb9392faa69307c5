#pragma once

// Letters in the form in which they are compared, one byte each.
//
// For bases, a code below 16 is a set of them, with bit 0 for A up to bit 3 for T. Any other code is a letter
// in upper case that is no base and stands for itself: in a pattern if it is literal, and in the text
// unless it is an IUPAC code and the search is ambiguous.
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
/// Lets the IUPAC codes among those stand for their bases.
void make_ambiguous(Codes& codes);
/// Whether N leaves too few letters of `site` to tell that a pattern of `length` letters lies there. A run of
/// N would otherwise match everything.
bool is_mostly_unknown(Bytes site, std::size_t length);

/// The bases that a letter of a pattern stands for: those of an IUPAC code, all for inosine, or none.
unsigned bases_in_pattern(char letter);
/// Whether more than half of the letters, inosine aside, are bases or N. Many a peptide or word is all IUPAC
/// codes, but is seldom that.
bool is_mostly_bases(std::string_view letters);
/// Whether letters that could also be a peptide or a word are IUPAC codes, or mostly bases with inosine.
bool reads_as_bases(std::string_view letters);
/// The codes of a pattern of IUPAC codes and inosine.
Codes codes_of_iupac(std::string_view letters);
Codes reverse_complement_of(Bytes codes);

/// Stops counting once it has passed `most`. A text of bytes may be in either case.
unsigned count_mismatches(symbols::Alphabet alphabet, Bytes pattern, const std::uint8_t* text, unsigned most);

}  // namespace slpack::search
