#include "archive/write/memory_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "slpack/config.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {

namespace {

constexpr unsigned kWhole = 100;  // Percent.
/// At least the fixed buffers and one worker, whatever the inputs and the settings. The index is sized from
/// this, and not from what they really take, so that neither changes the archive.
constexpr std::uint64_t kBufferAllowance = 32 * kMiB;
/// Further workers may take one part in this many of what is left. The caches need the rest.
constexpr std::uint64_t kPartsPerWorkers = 2;
/// The caches of the grammar, each of which needs a few pages: nodes and literals.
constexpr std::uint64_t kGrammarCaches = 2;
/// Of the caches' memory, one part in this many holds the depths of copies, which every copy reads and
/// writes.
constexpr std::uint64_t kPartsPerDepths = 12;
/// The log of copies is read only to split one that is too deep, so it gets little, and never more than this.
constexpr std::uint64_t kPartsPerCopyLog = 32;
constexpr std::uint64_t kMostForCopyLog = 16 * kMiB;

}  // namespace

MemoryPlan::MemoryPlan(const Settings& settings, unsigned threads, std::uint64_t fixed,
                       std::uint64_t set_aside, std::uint64_t per_worker) {
  const std::uint64_t memory = settings.general.memory;
  const std::uint64_t allowance = kBufferAllowance + memory / kPartsPerDecoder + set_aside;
  const std::uint64_t shared = memory - std::min(memory, allowance);
  index = shared / kWhole * settings.budget.index;

  const auto too_small = [&](const std::string& what) {
    return BudgetTooSmall(
        fmt::format("the memory budget of {} is too small for {}", format_size(memory), what));
  };
  if (fixed + per_worker + index > memory) throw too_small("this work; 64M is enough");
  std::uint64_t left = memory - fixed - per_worker - index;
  workers =
      1 + static_cast<unsigned>(std::min<std::uint64_t>(threads - 1, left / kPartsPerWorkers / per_worker));
  left -= (workers - 1) * per_worker;

  const auto cache = [&](std::uint64_t bytes) {
    return storage::CacheOptions{bytes, settings.cache.page_size, settings.cache.direct_io};
  };
  const std::uint64_t fewest_pages = storage::PageCache::kMinFrames * settings.cache.page_size;
  if (settings.cache.size + kGrammarCaches * fewest_pages > left) {
    throw too_small(settings.cache.size != 0 ? "cache.size = " + format_size(settings.cache.size)
                                             : "cache.page_size = " + format_size(settings.cache.page_size));
  }
  const std::uint64_t for_caches = left - settings.cache.size;
  depths = {for_caches / kPartsPerDepths};
  copy_log = {std::min(for_caches / kPartsPerCopyLog, kMostForCopyLog)};
  const std::uint64_t for_grammar = for_caches - depths.capacity_bytes - copy_log.capacity_bytes;
  const std::uint64_t percent = for_grammar / std::max(1U, kWhole - settings.budget.index);
  nodes = cache(settings.cache.size != 0 ? settings.cache.size : percent * settings.budget.nodes);
  literals =
      cache(percent * (settings.budget.literals + (settings.cache.size != 0 ? settings.budget.nodes : 0)));
}

}  // namespace slpack::archive
