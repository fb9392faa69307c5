#pragma once

#include "archive/write/known_runs.hpp"

namespace slpack::archive {

/// A page's runs as a script.
struct MatchedRuns {
  /// How many of the runs it gives. It stops short where it would need too many sources.
  std::size_t count = 0;
  std::vector<RunEdit> edits;
  std::vector<ResidueRun> listed;
  /// The first residue of each source page.
  std::vector<std::uint64_t> sources;
};

/// Finds the runs of the page that starts at residue `start` among those that are `known`, on either strand,
/// and follows each source through its differences.
MatchedRuns match_runs(KnownRuns& known, std::uint64_t start, std::span<const ResidueRun> runs);

}  // namespace slpack::archive
