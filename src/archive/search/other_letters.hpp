#pragma once

// The base text has arbitrary bases under some of the letters that are no base, and leaves the rest out. An
// occurrence in the residues is therefore one in the base text too, with no more errors, unless
//   - it has no indels, and spans letters that were left out; or
//   - a literal pattern, or an ambiguous search, matches such a letter.
// The residues around those runs are scanned as they are.

#include "archive/read/cursor.hpp"
#include "archive/search/batch.hpp"

namespace slpack::search {

/// Whether a batch may find such a run in this archive.
bool may_scan_other_letters(const archive::Container& archive, const PatternBatch& batch);

/// Whether one of them is among the residues [begin, end).
bool meets_scanned_run(archive::RunReader& runs, const PatternBatch& batch, std::uint64_t begin,
                       std::uint64_t end);

/// Visits, in order and by their first residue, the occurrences that meet one.
void scan_other_letters(archive::Cursor& cursor, const PatternBatch& batch,
                        const std::function<void(const Progress&)>& progress, const Visit& visit);

}  // namespace slpack::search
