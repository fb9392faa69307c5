#pragma once

#include "slpack/settings.hpp"
#include "storage/page_cache.hpp"

namespace slpack::archive {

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
