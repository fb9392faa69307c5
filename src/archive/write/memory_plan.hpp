#pragma once

#include <algorithm>

#include "archive/parse/side_by_side.hpp"
#include "slpack/settings.hpp"
#include "storage/page_cache.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {

/// Decoders get one part of the budget in this many.
inline constexpr std::uint64_t kPartsPerDecoder = 15;

/// Held for unpacking inputs, so that the caches cannot take it. From a budget of 1G up it is enough for xz
/// -9.
constexpr std::uint64_t decoder_memory(std::uint64_t budget) {
  constexpr std::uint64_t kXzBest = 68 * kMiB;
  return std::min(budget / kPartsPerDecoder, kXzBest);
}

/// Held for each archive that an append or a merge reads. A smaller share would decode its pages again and
/// again, and a larger one would starve the index.
constexpr std::uint64_t earlier_archive_memory(std::uint64_t budget) {
  constexpr std::uint64_t kPartsPerArchive = 6;
  constexpr std::uint64_t kOneReader = 9 * kMiB;
  return std::max(budget / kPartsPerArchive, kOneReader);
}

/// What --best does for headers and runs takes about 9 MiB, which a small budget needs for the index.
constexpr bool affords_best_catalogue(std::uint64_t budget) { return budget >= 96 * kMiB; }

/// How compression divides its budget.
struct MemoryPlan {
  struct Needs {
    /// All that is drawn besides what is planned here.
    std::uint64_t fixed;
    /// The part of that which goes to reading other archives and to --best.
    std::uint64_t set_aside;
    /// What the budget refuses to any cache.
    std::uint64_t spared;
    /// For each batch under way.
    std::uint64_t per_slot;
    /// The parser's.
    unsigned sampling;
  };

  MemoryPlan(const Settings& settings, unsigned threads, const Needs& needs);

  /// These two shape the archive, so they follow from the budget and its split alone. Whatever else the
  /// settings ask for comes out of the caches.
  std::uint64_t index;
  parse::Round::Limits round;

  PipelineSize pipeline{1};
  /// For its slots and the round.
  std::uint64_t pipeline_memory;

  /// Whether the caches share what is left by need. If so, a capacity here only bounds what one may come to.
  bool shares_by_need;
  std::uint64_t most_spelled;
  /// Drawn with the pipeline's memory, so that the sources of a round fit whatever the other caches need.
  std::uint64_t least_spelled;
  storage::CacheOptions nodes;
  storage::CacheOptions literals;
  storage::CacheOptions depths;
  storage::CacheOptions copy_log;

 private:
  /// What a slot takes besides, where there are rounds.
  [[nodiscard]] std::uint64_t per_draft() const {
    return round.seats != 0 ? parse::SideBySide::kSlotMemory : 0;
  }
  /// Returns the index's share, which also holds the round and one draft.
  std::uint64_t plan_index(const Settings& settings, const Needs& needs);
  // Each of these takes what is `left` of the budget. The first returns what it leaves.
  std::uint64_t plan_pipeline(const Settings& settings, unsigned threads, std::uint64_t per_slot,
                              std::uint64_t left);
  void plan_caches(const Settings& settings, std::uint64_t spared, std::uint64_t left);
};

}  // namespace slpack::archive
