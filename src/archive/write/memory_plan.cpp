#include "archive/write/memory_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/write/batch.hpp"
#include "slpack/config.hpp"
#include "slpack/error.hpp"
#include "util/process_limits.hpp"

namespace slpack::archive {

namespace {

constexpr unsigned kWhole = 100;  // Percent.
/// At least the fixed buffers and one slot, whatever the inputs and the settings. The index is sized from
/// this, and not from what they really take, so that neither changes the archive.
constexpr std::uint64_t kBufferAllowance = 32 * kMiB;
/// Further slots may take one part in this many of what is left. The caches need the rest.
constexpr std::uint64_t kPartsPerSlots = 2;
/// The same, if some of them are only to keep the threads busy.
constexpr std::uint64_t kPartsPerSpareSlots = 3;
/// The caches of the grammar, each of which needs a few pages: nodes and literals.
constexpr std::uint64_t kGrammarCaches = 2;
/// Of the caches' memory, one part in this many holds the depths of copies, which every copy reads and
/// writes.
constexpr std::uint64_t kPartsPerDepths = 12;
/// The log of copies is read only to split one that is too deep, so it gets little, and never more than this.
constexpr std::uint64_t kPartsPerCopyLog = 32;
constexpr std::uint64_t kMostForCopyLog = 16 * kMiB;
/// The part of a cache's share that buffers its reads ahead and its writes behind, and the most that is of
/// use.
constexpr std::uint64_t kPartsPerBuffers = 6;
constexpr std::uint64_t kMostForBuffers = 16 * kMiB;
/// Caches that share by need each reserve addresses for the whole budget.
constexpr std::uint64_t kBudgetsOfAddresses = 10;
/// Room moves between caches in huge pages, so less than a few of those cannot be shared by need.
constexpr std::uint64_t kLeastToShare = 16 * kMiB;
/// Where addresses are short, the spelled pages get one part of the budget in this many.
constexpr std::uint64_t kPartsPerFewSpelled = 16;

/// A batch's sources, and the batch itself, with as much again kept from the last round. A small budget gives
/// less.
constexpr std::uint64_t kSpelledForBatch =
    4 * symbols::packed_size(symbols::Alphabet::kBases, Batch::kMostSymbols);
constexpr std::uint64_t kPartsPerLeastSpelled = 5;

/// A round may take one part in this many of the index's share. With more seats, revising would take longer
/// than threads can make up for.
constexpr std::uint64_t kPartsPerRound = 7;
constexpr std::uint64_t kMostSeats = 32;

parse::Round::Limits round_within(std::uint64_t bytes, unsigned sampling) {
  // A seat holds twice the seeds of a batch that is all new, and at least the variants of a diverged one.
  constexpr std::uint64_t kFewestWords = 32 * kKiB;
  static_assert(Batch::kMostSymbols <= parse::WordLog::kLongestBlock);
  parse::Round::Limits limits{1, Batch::kMostSymbols,
                              std::max(2 * Outline::kSymbols / sampling, kFewestWords)};
  const std::uint64_t numbered = ((std::uint64_t{1} << parse::WordTable::kNumberBits) - 1) / limits.words;
  const std::uint64_t seats = std::min({bytes / limits.memory(), numbered, kMostSeats});
  limits.seats = seats > 1 ? static_cast<unsigned>(seats) : 0;
  return limits;
}

/// More slots than threads keep a thread busy while its batch waits for its turn.
unsigned slots_for(unsigned threads) { return threads == 1 ? 1 : threads + std::max(2U, threads / 4); }

std::uint64_t least_for_grammar(const Settings& settings) {
  return kGrammarCaches * storage::PageCache::kMinFrames * settings.cache.page_size;
}

/// What is left once the index has its share and one slot is filled. Throws if the caches do not fit in it.
std::uint64_t left_beside(std::uint64_t for_index, const Settings& settings, const MemoryPlan::Needs& needs) {
  const std::uint64_t memory = settings.general.memory;
  const auto too_small = [&](const std::string& what) {
    return BudgetTooSmall(
        fmt::format("the memory budget of {} is too small for {}", format_size(memory), what));
  };
  if (needs.fixed + needs.per_slot + for_index > memory) throw too_small("this work; 64M is enough");
  const std::uint64_t left = memory - needs.fixed - needs.per_slot - for_index;
  if (settings.cache.size + least_for_grammar(settings) > left) {
    throw too_small(settings.cache.size != 0 ? "cache.size = " + format_size(settings.cache.size)
                                             : "cache.page_size = " + format_size(settings.cache.page_size));
  }
  return left;
}

}  // namespace

MemoryPlan::MemoryPlan(const Settings& settings, unsigned threads, const Needs& needs) {
  const std::uint64_t left = left_beside(plan_index(settings, needs), settings, needs) - settings.cache.size;
  plan_caches(settings, needs.spared, plan_pipeline(settings, threads, needs.per_slot + per_draft(), left));
}

std::uint64_t MemoryPlan::plan_index(const Settings& settings, const Needs& needs) {
  const std::uint64_t memory = settings.general.memory;
  const std::uint64_t allowance = kBufferAllowance + memory / kPartsPerDecoder + needs.set_aside;
  const std::uint64_t share = (memory - std::min(memory, allowance)) / kWhole * settings.budget.index;
  round = round_within(share / kPartsPerRound, needs.sampling);
  index = share - round.memory() - per_draft();
  return share;
}

std::uint64_t MemoryPlan::plan_pipeline(const Settings& settings, unsigned threads, std::uint64_t per_slot,
                                        std::uint64_t left) {
  const auto above_fewest = [&] { return left - least_for_grammar(settings); };
  const auto slots_within = [&](std::uint64_t parts, unsigned most) {
    return static_cast<unsigned>(std::min<std::uint64_t>(most, 1 + above_fewest() / parts / per_slot));
  };
  pipeline.threads = slots_within(kPartsPerSlots, threads);
  pipeline.slots = std::max(pipeline.threads, slots_within(kPartsPerSpareSlots, slots_for(threads)));
  left -= (pipeline.slots - 1) * per_slot;
  least_spelled = left < kLeastToShare ? 0
                                       : std::min(above_fewest() / kPartsPerLeastSpelled,
                                                  std::max(round.seats, 1U) * kSpelledForBatch);
  pipeline_memory = pipeline.slots * per_slot + round.memory() + least_spelled;
  return left - least_spelled;
}

void MemoryPlan::plan_caches(const Settings& settings, std::uint64_t spared, std::uint64_t left) {
  const std::uint64_t memory = settings.general.memory;
  const std::uint64_t above_fewest = left - least_for_grammar(settings);
  const bool has_addresses = address_limit().value_or(~std::uint64_t{0}) / kBudgetsOfAddresses >= memory;
  shares_by_need = has_addresses && !has_fixed_shares(settings) && left >= kLeastToShare;
  most_spelled = has_addresses ? memory : memory / kPartsPerFewSpelled;
  const auto cache = [&](std::uint64_t share, std::uint64_t page_size) {
    const std::uint64_t buffers = std::clamp<std::uint64_t>(share / kPartsPerBuffers, 1, kMostForBuffers);
    return storage::CacheOptions{shares_by_need ? left : share - std::min(share, buffers),
                                 page_size,
                                 settings.cache.direct_io,
                                 settings.cache.read_ahead,
                                 settings.cache.write_behind,
                                 buffers};
  };
  const std::uint64_t for_depths = above_fewest / kPartsPerDepths;
  const std::uint64_t for_log = std::min(above_fewest / kPartsPerCopyLog, kMostForCopyLog);
  depths = cache(for_depths, storage::CacheOptions{}.page_size);
  copy_log = cache(for_log, storage::CacheOptions{}.page_size);
  const bool is_sized = settings.cache.size != 0;
  // Caches draw first come, first served, so the others must not count on room that a sized one needs.
  const std::uint64_t for_grammar = left - std::min(left, for_depths + for_log + (is_sized ? spared : 0));
  const std::uint64_t percent = for_grammar / std::max(1U, kWhole - settings.budget.index);
  nodes = cache(is_sized ? std::min(settings.cache.size, left) : percent * settings.budget.nodes,
                settings.cache.page_size);
  if (is_sized) nodes.capacity_bytes = settings.cache.size;
  literals = cache(percent * (settings.budget.literals + (is_sized ? settings.budget.nodes : 0)),
                   settings.cache.page_size);
}

}  // namespace slpack::archive
