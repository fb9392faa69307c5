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
  for (const Member& member : members_) sum += member.cache->held_bytes();
  for (const ElasticCache* cache : fixed_) sum += cache->held_bytes();
  return sum;
}

void CacheShares::rebalance(std::uint64_t total_bytes) {
  if (members_.empty()) return;
  const std::uint64_t total = total_bytes - std::min(total_bytes, fixed_bytes_);
  const std::uint64_t step = std::max(total / kPartsPerStep, kLeastStep);
  const std::uint64_t floor = total / kPartsPerFloors / members_.size();
  survey(total, step);
  for (Member& member : members_) {
    member.limit = std::max(member.limit, std::min(member.limit + floor / kPartsPerHeadroom, floor));
  }
  if (ends_round(step)) {
    if (const Member* taker = neediest(); taker != nullptr && assigned() + step > total) {
      take_for(*taker, step, floor);
    }
    for (Member& member : members_) member.cache->eviction_log().fade(kFading);
  }
  // What the total lacks comes from the largest, since one that fits and one that streams both gain nothing.
  while (assigned() > total) {
    std::uint64_t& largest = std::ranges::max_element(members_, {}, &Member::limit)->limit;
    largest -= std::min({assigned() - total, step, divide_up(largest, 2)});
  }
  hand_out(total - assigned(), step);
  for (const Member& member : members_) member.cache->set_limit(member.limit);
}

void CacheShares::survey(std::uint64_t total, std::uint64_t step) {
  ++calls_;
  for (Member& member : members_) {
    const EvictionLog& log = member.cache->eviction_log();
    const std::uint64_t most = std::min(total, member.cache->most_bytes());
    member.limit = member.cache->held_bytes();
    member.can_grow = member.limit < most;
    // A cache that cannot grow still has a claim on what it holds.
    member.gain = log.gain(step, std::max(step, most - std::min(most, member.limit)));
    if (log.evictions() != member.evictions) member.last_full = calls_;
    member.evictions = log.evictions();
  }
}

std::uint64_t CacheShares::assigned() const {
  std::uint64_t sum = 0;
  for (const Member& member : members_) sum += member.limit;
  return sum;
}

CacheShares::Member* CacheShares::neediest() {
  const auto need = [](const Member& member) {
    return std::tuple(member.can_grow, member.gain, member.last_full);
  };
  Member& found = *std::ranges::max_element(members_, {}, need);
  return found.can_grow && found.last_full != 0 ? &found : nullptr;
}

bool CacheShares::ends_round(std::uint64_t step) {
  double seconds = 0;
  for (const Member& member : members_) seconds += member.cache->eviction_log().seconds_missed();
  if (seconds - seconds_missed_before_round_ < kSecondsPerByteMoved * static_cast<double>(step)) return false;
  seconds_missed_before_round_ = seconds;
  return true;
}

void CacheShares::take_for(const Member& taker, std::uint64_t step, std::uint64_t floor) {
  Member* giver = nullptr;
  for (Member& member : members_) {
    if (member.limit <= floor || member.gain * kClearlyMore >= taker.gain) continue;
    if (giver == nullptr || std::tie(member.gain, giver->limit) < std::tie(giver->gain, member.limit)) {
      giver = &member;
    }
  }
  if (giver != nullptr) giver->limit -= std::min(step, giver->limit - floor);
}

void CacheShares::hand_out(std::uint64_t spare, std::uint64_t step) {
  Member* const taker = neediest();
  if (taker != nullptr) {
    // A small part of it might be too little for the cache's next huge page.
    const std::uint64_t first = std::min(spare, 2 * step);
    taker->limit += first;
    spare -= first;
  }
  const auto growing = static_cast<std::uint64_t>(std::ranges::count(members_, true, &Member::can_grow));
  for (Member& member : members_) {
    if (member.can_grow) member.limit += spare / growing;
  }
}

}  // namespace slpack::storage
