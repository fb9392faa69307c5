#pragma once

// What the public `is_fasta` and `is_protein` say about how a sample is stored.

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
  return contents.is_fasta && !contents.is_protein ? symbols::Alphabet::kBases : symbols::Alphabet::kBytes;
}

/// How many symbols of the byte text are the sample's.
inline std::uint64_t byte_symbols_of(const Sample& sample) {
  if (sample.is_protein) return sample.bases;
  return has_records(sample) ? 0 : sample.bytes;
}

/// Whether it stands for a file of proteins with its headers and line ends. No text holds those bytes in one
/// piece, so its offset counts the bytes of all the samples.
inline bool is_protein_file(const Record& record) { return record.is_protein && !has_records(record); }

}  // namespace slpack::archive
