#pragma once

// The classes of bytes that give a FASTA file its shape.

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

#include "text/symbols/letters.hpp"
#include "util/ascii.hpp"
#include "util/units.hpp"

namespace slpack::fasta {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
inline constexpr std::uint8_t kHeaderMark = '>';
inline constexpr std::uint8_t kCommentMark = ';';
/// Starts a comment too, but only before a file's first header.
inline constexpr std::uint8_t kPreambleMark = '#';
/// A stop, and gaps.
inline constexpr std::string_view kPeptideSigns = "*-.";
inline constexpr std::uint8_t kFirstResidue = 0x21;
inline constexpr std::uint8_t kLastResidue = 0x7E;

/// Keeps case, and complements IUPAC codes. All else is its own complement.
inline constexpr std::array<std::uint8_t, 256> kComplements = [] {
  constexpr std::string_view kFrom = "ACGTURYKMBVDHacgturykmbvdh";
  constexpr std::string_view kTo = "TGCAAYRMKVBHDtgcaayrmkvbhd";
  std::array<std::uint8_t, 256> table{};
  for (std::size_t i = 0; i < table.size(); ++i) table[i] = static_cast<std::uint8_t>(i);
  for (std::size_t i = 0; i < kFrom.size(); ++i) table[kFrom[i]] = kTo[i];
  return table;
}();

constexpr bool is_residue(std::uint8_t byte) { return byte >= kFirstResidue && byte <= kLastResidue; }
constexpr bool is_line_break(std::uint8_t byte) { return byte == '\n' || byte == '\r'; }
/// Whether a line that starts with `byte` is a header or a comment.
constexpr bool is_mark(std::uint8_t byte) { return byte == kHeaderMark || byte == kCommentMark; }
constexpr bool is_lower_case(std::uint8_t byte) { return byte >= 'a' && byte <= 'z'; }
/// Whether `text` has letters, and besides only the signs for a stop and a gap.
constexpr bool is_peptide(std::string_view text) {
  const auto is_letter = [](char code) { return ascii::lower(code) != ascii::upper(code); };
  return std::ranges::any_of(text, is_letter) && std::ranges::all_of(text, [&](char code) {
           return is_letter(code) || kPeptideSigns.find(code) != std::string_view::npos;
         });
}
inline std::size_t leading_residues(Bytes bytes) {
  return symbols::prefix_in_range(bytes, kFirstResidue, kLastResidue);
}

/// The index of the first CR or LF, or else the size.
inline std::size_t find_line_break(Bytes bytes) {
  for (std::size_t at = 0;; ++at) {
    at += symbols::prefix_in_range(bytes.subspan(at), '\r' + 1, 0xFF);
    if (at == bytes.size() || is_line_break(bytes[at])) return at;
  }
}

}  // namespace slpack::fasta
