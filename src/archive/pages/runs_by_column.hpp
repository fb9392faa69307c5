#pragma once

#include <optional>
#include <span>
#include <vector>

#include "archive/pages/layout_page.hpp"
#include "archive/pages/residue_run.hpp"

namespace slpack::archive {

// Runs, predicted from those at the same place in earlier records. In an alignment a gap is usually where the
// rows above have one, and in amplicon genomes N is where the same amplicon failed before.

/// `starts` has the first residue of consecutive records, from the one that holds the first run. Nothing if a
/// run crosses the start of a record, or lies too far into one.
std::optional<ByteVector> encode_by_column(std::span<const ResidueRun> runs,
                                           std::span<const std::uint64_t> starts);

/// The first of the `count` runs begins at residue `first`. The caller checks that they are in order.
std::vector<ResidueRun> decode_by_column(Bytes coded, std::uint64_t first, std::size_t count,
                                         PageReader& pages);

}  // namespace slpack::archive
