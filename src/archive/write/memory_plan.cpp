#include "archive/write/memory_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "slpack/config.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {

MemoryPlan::MemoryPlan(const Settings& settings, unsigned threads, std::uint64_t fixed,
                       std::uint64_t set_aside, std::uint64_t per_worker) {
  const std::uint64_t memory = settings.general.memory;
  // At least `fixed` and one worker, whatever the inputs and the settings.
  const std::uint64_t allowance = 32 * kMiB + memory / 15 + set_aside;
  const std::uint64_t shared = memory - std::min(memory, allowance);
  index = shared / 100 * settings.budget.index;

  const auto too_small = [&](const std::string& what) {
    return BudgetTooSmall(
        fmt::format("the memory budget of {} is too small for {}", format_size(memory), what));
  };
  if (fixed + per_worker + index > memory) throw too_small("this work; 64M is enough");
  std::uint64_t left = memory - fixed - per_worker - index;
  workers = 1 + static_cast<unsigned>(std::min<std::uint64_t>(threads - 1, left / 2 / per_worker));
  left -= (workers - 1) * per_worker;

  const auto cache = [&](std::uint64_t bytes) {
    return storage::CacheOptions{bytes, settings.cache.page_size, settings.cache.direct_io};
  };
  const std::uint64_t fewest_pages = storage::PageCache::kMinFrames * settings.cache.page_size;
  if (settings.cache.size + 2 * fewest_pages > left) {
    throw too_small(settings.cache.size != 0 ? "cache.size = " + format_size(settings.cache.size)
                                             : "cache.page_size = " + format_size(settings.cache.page_size));
  }
  const std::uint64_t for_caches = left - settings.cache.size;
  depths = {for_caches / 12};
  copy_log = {std::min(for_caches / 32, 16 * kMiB)};
  const std::uint64_t for_grammar = for_caches - depths.capacity_bytes - copy_log.capacity_bytes;
  const std::uint64_t percent = for_grammar / std::max(1U, 100 - settings.budget.index);
  nodes = cache(settings.cache.size != 0 ? settings.cache.size : percent * settings.budget.nodes);
  literals =
      cache(percent * (settings.budget.literals + (settings.cache.size != 0 ? settings.budget.nodes : 0)));
}

}  // namespace slpack::archive
