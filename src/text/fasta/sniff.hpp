#pragma once

// Tells from the start of an input whether to take it apart as FASTA. Either way it comes back exactly, but
// only the right answer compresses it well and finds its records.

#include "util/units.hpp"

namespace slpack::fasta {

/// How much of an input to look at.
inline constexpr std::size_t kSniffBytes = 256 * kKiB;

/// Whether `head` is empty, or has a header before any sequence, and sequence that is DNA or RNA.
bool looks_like_nucleotide_fasta(Bytes head);

/// Whether `head` would be such a file, with at least one header, if it were not in UTF-16.
bool looks_like_utf16_fasta(Bytes head);

}  // namespace slpack::fasta
