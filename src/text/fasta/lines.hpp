#pragma once

// From a stretch and its residues back to the bytes of the file, or any part of them.

#include <cstdint>

#include "text/fasta/side_streams.hpp"
#include "util/units.hpp"

namespace slpack::fasta {

/// Counted from the first residue of a stretch.
struct ResidueRange {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  friend bool operator==(const ResidueRange&, const ResidueRange&) = default;
};

/// How many bytes of the file the stretch stands for.
std::uint64_t stretch_bytes(const Stretch& stretch);

/// The residues among bytes [skip, skip + take) of the stretch.
ResidueRange residues_in(const Stretch& stretch, std::uint64_t skip, std::uint64_t take);

/// Fills `out` with the bytes of the stretch from `skip` on, which must be enough, and writes nothing outside
/// it. `residues` holds the letters of residues_in(stretch, skip, out.size()), and 64 bytes after them may be
/// read.
void render(const Stretch& stretch, std::uint64_t skip, const std::uint8_t* residues, MutableBytes out);

}  // namespace slpack::fasta
