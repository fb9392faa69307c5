#include "archive/write/memory_plan.hpp"

#include <fmt/format.h>

#include <bit>

#include "archive/write/batch.hpp"
#include "slpack/config.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

/// At least the fixed buffers, one slot and the shortest epoch, whatever the inputs and the settings. The
/// index is sized from this, and not from what they really take, so that neither changes the archive.
constexpr std::uint64_t kBufferAllowance = 32 * kMiB;

/// An epoch takes a seventh of the index's share, within bounds. In a shorter one threads would wait for each
/// other, and in a longer one revising would take more time than they can make up for.
parse::Epoch::Limits epoch_for(std::uint64_t budget, std::uint64_t index_share, unsigned sampling) {
  constexpr std::uint64_t kLongest = 32 * kMiB;
  const std::uint64_t least_memory = std::min(budget / 16, 4 * kMiB);
  // A block has room for twice the seeds of new text, and at least for the variants of diverged text.
  const std::uint64_t symbols = batch_symbols(budget);
  parse::Epoch::Limits limits{1, symbols + Batch::kExcessSymbols,
                              std::bit_ceil(symbols) / std::min(sampling, 64U) * 2};
  const std::uint64_t numbered = ((std::uint64_t{1} << parse::WordTable::kNumberBits) - 1) / limits.words;
  const std::uint64_t blocks = std::min({std::max(index_share / 7, least_memory) / limits.memory(), numbered,
                                         kLongest / std::bit_ceil(symbols)});
  limits.blocks = blocks > 1 ? static_cast<unsigned>(blocks) : 0;
  return limits;
}

}  // namespace

std::uint64_t batch_symbols(std::uint64_t budget) {
  // Shorter batches let a small budget have several under way. One step of an input fills the shortest.
  return budget >= 256 * kMiB ? kMiB : budget >= 128 * kMiB ? 448 * kKiB : 192 * kKiB;
}

MemoryPlan::MemoryPlan(const Settings& settings, unsigned threads, const Needs& needs) {
  const std::uint64_t memory = settings.general.memory;
  const std::uint64_t allowance = kBufferAllowance + memory / 15 + needs.set_aside;
  const std::uint64_t share = (memory - std::min(memory, allowance)) / 100 * settings.budget.index;
  epoch = epoch_for(memory, share, needs.sampling);
  index = share - (epoch.memory() <= share / 7 ? epoch.memory() : 0);

  std::uint64_t left = memory;
  const auto take = [&](std::uint64_t bytes, const std::string& what) {
    if (bytes > left)
      throw BudgetTooSmall(
          fmt::format("the memory budget of {} is too small for {}", format_size(memory), what));
    left -= bytes;
  };
  const Settings::Cache& cache = settings.cache;
  // A parser always has a page of nodes and one of literals pinned.
  const std::uint64_t per_slot = needs.per_slot + 2 * cache.page_size;
  take(needs.fixed + index + epoch.memory() + needs.per_slot + ColumnPacker::kMemory,
       "this work; 64M is enough");
  take(8 * cache.page_size, "cache.page_size = " + format_size(cache.page_size));
  take(cache.size, "cache.size = " + format_size(cache.size));

  // More slots than threads keep a thread busy while its batch waits for its turn. Slots are seldom touched
  // in full, so the pool has far more than the part that it is sure of.
  pipeline.slots =
      static_cast<unsigned>(std::min<std::uint64_t>(slots_for(threads), 1 + left / 8 * 7 / per_slot));
  pipeline.threads = std::min(threads, pipeline.slots);
  left -= (pipeline.slots - 1) * per_slot;
  packers =
      static_cast<unsigned>(std::min<std::uint64_t>(pipeline.slots, 1 + left / 3 / ColumnPacker::kMemory));
  left -= (packers - 1) * ColumnPacker::kMemory;

  const std::uint64_t percent =
      has_fixed_shares(settings) ? left / 8 * 7 / std::max(1U, 100 - settings.budget.index) : 0;
  nodes = {cache.size != 0 ? cache.size : percent * settings.budget.nodes, cache.page_size};
  literals = {percent * settings.budget.literals, cache.page_size};
}

}  // namespace slpack::archive
