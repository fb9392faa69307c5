// Each call starts from what the caches hold, and hands out the rest. What a cache would lose with less room
// is not measured, since that would slow its hits. What it would gain with more stands in for it: a cache
// that has given too much begins to miss what it has just evicted, and takes it back.

#include "storage/cache_shares.hpp"

#include <algorithm>
#include <tuple>

#include "storage/lazy_memory.hpp"
#include "util/units.hpp"

namespace slpack::storage {
namespace {

/// Room moves in steps of this part of the total, and at least of a huge page with its bookkeeping.
constexpr std::uint64_t kPartsPerStep = 32;
constexpr std::uint64_t kLeastStep = LazyMemory::kHugePage + LazyMemory::kHugePage / 8;
/// A cache is sure of an equal share of one part in this many, if it has the use for it.
constexpr std::uint64_t kPartsPerFloors = 4;
/// Below that floor, it can grow by this part of the floor between two calls.
constexpr std::uint64_t kPartsPerHeadroom = 8;
/// One step moves in a round, which lasts until misses have cost this many seconds for each byte of a step.
/// So moving costs little beside them.
constexpr double kSecondsPerByteMoved = 4e-9;
/// What is left of the evidence after a round.
constexpr double kFading = 0.85;
/// Room moves only to a cache that would gain this many times as much.
constexpr double kClearlyMore = 1.5;

}  // namespace

void CacheShares::add_fixed(ElasticCache& cache, std::uint64_t bytes) {
  cache.set_limit(bytes);
  fixed_.push_back(&cache);
  fixed_bytes_ += bytes;
}

std::uint64_t CacheShares::held_bytes() const {
  std::uint64_t sum = 0;
  for (const Claimant& claimant : claimants_) sum += claimant.cache->held_bytes();
  for (const ElasticCache* cache : fixed_) sum += cache->held_bytes();
  return sum;
}

void CacheShares::rebalance(std::uint64_t total_bytes) {
  if (claimants_.empty()) return;
  const std::uint64_t total = total_bytes - std::min(total_bytes, fixed_bytes_);
  const std::uint64_t step = std::max(total / kPartsPerStep, kLeastStep);
  const std::uint64_t floor = total / kPartsPerFloors / claimants_.size();
  survey(total, step);
  for (Claimant& claimant : claimants_) {
    claimant.limit = std::max(claimant.limit, std::min(claimant.limit + floor / kPartsPerHeadroom, floor));
  }
  if (ends_round(step)) {
    if (const Claimant* taker = neediest(); taker != nullptr && assigned() + step > total) {
      take_for(*taker, step, floor);
    }
    for (Claimant& claimant : claimants_) claimant.cache->eviction_log().fade(kFading);
  }
  // What the total lacks comes from the largest, since one that fits and one that streams both gain nothing.
  while (assigned() > total) {
    std::uint64_t& largest = std::ranges::max_element(claimants_, {}, &Claimant::limit)->limit;
    largest -= std::min({assigned() - total, step, divide_up(largest, 2)});
  }
  hand_out(total - assigned(), step);
  for (const Claimant& claimant : claimants_) claimant.cache->set_limit(claimant.limit);
}

void CacheShares::survey(std::uint64_t total, std::uint64_t step) {
  ++calls_;
  for (Claimant& claimant : claimants_) {
    const EvictionLog& log = claimant.cache->eviction_log();
    const std::uint64_t most = std::min(total, claimant.cache->most_bytes());
    claimant.limit = claimant.cache->held_bytes();
    claimant.can_grow = claimant.limit < most;
    // A cache that cannot grow still has a claim on what it holds.
    claimant.gain = log.gain(step, std::max(step, most - std::min(most, claimant.limit)));
    if (log.evictions() != claimant.evictions) claimant.last_full = calls_;
    claimant.evictions = log.evictions();
  }
}

std::uint64_t CacheShares::assigned() const {
  std::uint64_t sum = 0;
  for (const Claimant& claimant : claimants_) sum += claimant.limit;
  return sum;
}

CacheShares::Claimant* CacheShares::neediest() {
  const auto need = [](const Claimant& claimant) {
    return std::tuple(claimant.can_grow, claimant.gain, claimant.last_full);
  };
  Claimant& found = *std::ranges::max_element(claimants_, {}, need);
  return found.can_grow && found.last_full != 0 ? &found : nullptr;
}

bool CacheShares::ends_round(std::uint64_t step) {
  double seconds = 0;
  for (const Claimant& claimant : claimants_) seconds += claimant.cache->eviction_log().seconds_missed();
  if (seconds - seconds_missed_before_round_ < kSecondsPerByteMoved * static_cast<double>(step)) return false;
  seconds_missed_before_round_ = seconds;
  return true;
}

void CacheShares::take_for(const Claimant& taker, std::uint64_t step, std::uint64_t floor) {
  Claimant* giver = nullptr;
  for (Claimant& claimant : claimants_) {
    if (claimant.limit <= floor || claimant.gain * kClearlyMore >= taker.gain) continue;
    if (giver == nullptr || std::tie(claimant.gain, giver->limit) < std::tie(giver->gain, claimant.limit)) {
      giver = &claimant;
    }
  }
  if (giver != nullptr) giver->limit -= std::min(step, giver->limit - floor);
}

void CacheShares::hand_out(std::uint64_t spare, std::uint64_t step) {
  Claimant* const taker = neediest();
  if (taker != nullptr) {
    // A small part of it might be too little for the cache's next huge page.
    const std::uint64_t first = std::min(spare, 2 * step);
    taker->limit += first;
    spare -= first;
  }
  const auto growing = static_cast<std::uint64_t>(std::ranges::count(claimants_, true, &Claimant::can_grow));
  for (Claimant& claimant : claimants_) {
    if (claimant.can_grow) claimant.limit += spare / growing;
  }
}

}  // namespace slpack::storage
