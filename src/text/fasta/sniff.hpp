#pragma once

// Tells from the start of an input whether to take it apart as FASTA. Either way it comes back exactly, but
// only the right answer compresses it well and finds its records.

#include <cstdint>
#include <string_view>

#include "util/units.hpp"

namespace slpack::fasta {

/// How much of an input to look at.
inline constexpr std::size_t kSniffBytes = 256 * kKiB;

enum class InputKind : std::uint8_t {
  kBytes,
  /// Empty, or with a header before any sequence, and sequence that is DNA or RNA.
  kNucleotides,
  /// Likewise, with sequence of amino acids.
  kProteins,
};

/// The file's name counts only where all its letters could be either amino acids or IUPAC codes.
InputKind sniff(Bytes head, std::string_view file_name = {});

/// Whether `head` would be FASTA, with at least one header, if it were not in UTF-16.
bool looks_like_utf16_fasta(Bytes head);

}  // namespace slpack::fasta
