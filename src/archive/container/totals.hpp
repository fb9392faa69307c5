#pragma once

#include "archive/container/format.hpp"

namespace slpack::archive {

/// Checks that the tables agree on how much the archive holds. It reads no page, and whatever is appended
/// counts on from these totals. Throws Malformed.
void check_totals(const Trailer& trailer, unsigned version);

// The two parts of the byte text, by totals that have been checked.
std::uint64_t protein_residues(const Trailer& trailer);
std::uint64_t plain_bytes(const Trailer& trailer);

}  // namespace slpack::archive
