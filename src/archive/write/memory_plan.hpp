#pragma once

#include <algorithm>
#include <cstdint>

#include "archive/parse/epoch.hpp"
#include "slpack/settings.hpp"
#include "storage/page_file.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {

/// Held for unpacking inputs. From a budget of 1G up it is enough for xz -9.
constexpr std::uint64_t decoder_memory(std::uint64_t budget) { return std::min(budget / 15, 68 * kMiB); }

/// What --best does for headers and runs takes about 9 MiB, which a small budget needs for the index.
constexpr bool affords_best_catalogue(std::uint64_t budget) { return budget >= 96 * kMiB; }

/// A batch ends once it has this many symbols.
std::uint64_t batch_symbols(std::uint64_t budget);

/// The reservations of compression. The buffer pool has all the rest, and all of these until they are
/// touched.
struct MemoryPlan {
  struct Needs {
    /// All that is reserved besides what is planned here.
    std::uint64_t fixed;
    /// What the index leaves for reading other archives, and for --best.
    std::uint64_t set_aside;
    /// For each batch under way.
    std::uint64_t per_slot;
    /// The parser's.
    unsigned sampling;
  };

  /// Throws BudgetTooSmall if one thread does not fit.
  MemoryPlan(const Settings& settings, unsigned threads, const Needs& needs);

  /// These two shape the archive, so they follow from the budget and `budget.index` alone. Whatever else the
  /// settings ask for comes out of the pool.
  std::uint64_t index;
  parse::Epoch::Limits epoch;

  PipelineSize pipeline{1};
  /// ColumnPackers, at most one for each slot.
  unsigned packers;
  storage::PageOptions nodes;
  storage::PageOptions literals;
};

}  // namespace slpack::archive
