#pragma once

#include <algorithm>

#include "slpack/settings.hpp"
#include "storage/page_cache.hpp"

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
  /// `fixed` is all that is drawn besides the workers and what is planned here. `set_aside` is the part of
  /// it that goes to reading other archives and to --best.
  MemoryPlan(const Settings& settings, unsigned threads, std::uint64_t fixed, std::uint64_t set_aside,
             std::uint64_t per_worker);

  unsigned workers;
  /// The index shapes the archive, so its size follows from the budget and its split alone. Whatever else the
  /// settings ask for comes out of the caches.
  std::uint64_t index;
  storage::CacheOptions nodes;
  storage::CacheOptions literals;
  storage::CacheOptions depths;
  storage::CacheOptions copy_log;
};

}  // namespace slpack::archive
