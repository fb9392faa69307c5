#pragma once

// The public `is_fasta` answers two questions, which the code asks apart.

#include "slpack/archive.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::archive {

/// Whether it is made of headers and lines of residues, and is not just bytes.
template <typename SampleOrRecord>
bool has_records(const SampleOrRecord& contents) {
  return contents.is_fasta;
}

/// Which of the two texts holds its symbols.
template <typename SampleOrRecord>
symbols::Alphabet alphabet_of(const SampleOrRecord& contents) {
  return contents.is_fasta ? symbols::Alphabet::kBases : symbols::Alphabet::kBytes;
}

}  // namespace slpack::archive
