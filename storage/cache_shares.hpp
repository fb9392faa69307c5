#pragma once

#include <cstdint>
#include <vector>

#include "storage/eviction_log.hpp"

namespace slpack::storage {

/// A cache whose memory can be changed while it is in use. All sizes include its bookkeeping.
class ElasticCache {
 public:
  [[nodiscard]] virtual std::uint64_t held_bytes() const = 0;
  /// What it would hold at most, under no limit.
  [[nodiscard]] virtual std::uint64_t most_bytes() const = 0;
  /// Gives back at once what it holds over `bytes`, as far as it can, and may grow up to them. It is called
  /// often, so it must be quick when there is nothing to give back.
  virtual void set_limit(std::uint64_t bytes) = 0;
  /// Where it notes its evictions and misses.
  [[nodiscard]] virtual EvictionLog& eviction_log() = 0;

 protected:
  ~ElasticCache() = default;
};

/// Divides memory among caches. While there is enough, each takes what it likes. After that, room moves in
/// steps from the cache that would gain least from it to the one that would gain most, so a cache that only
/// streams shrinks, and one that is not full holds nothing back. The caches must outlive it.
class CacheShares {
 public:
  void add(ElasticCache& cache) { claimants_.push_back({&cache}); }
  /// The cache gets `bytes` of every total, whatever its need.
  void add_fixed(ElasticCache& cache, std::uint64_t bytes);

  /// What all the caches hold. A total above this and MemoryBudget::room_for_caches is room that is not
  /// there.
  [[nodiscard]] std::uint64_t held_bytes() const;

  /// Sets limits that add up to at most `total_bytes`, unless the fixed shares or the least that the caches
  /// can hold are more. Call it before the caches are used, and then often. No other thread may be using
  /// them.
  void rebalance(std::uint64_t total_bytes);

 private:
  struct Claimant {
    ElasticCache* cache;
    std::uint64_t limit = 0;
    double gain = 0;
    bool can_grow = false;
    std::uint64_t evictions = 0;
    /// The last call of rebalance that found it evicting.
    std::uint64_t last_full = 0;
  };

  void survey(std::uint64_t total, std::uint64_t step);
  [[nodiscard]] std::uint64_t assigned() const;
  [[nodiscard]] Claimant* neediest();
  [[nodiscard]] bool ends_round(std::uint64_t step);
  void take_for(const Claimant& taker, std::uint64_t step, std::uint64_t floor);
  void hand_out(std::uint64_t spare, std::uint64_t step);

  std::vector<Claimant> claimants_;
  std::vector<const ElasticCache*> fixed_;
  std::uint64_t fixed_bytes_ = 0;
  std::uint64_t calls_ = 0;
  double seconds_missed_before_round_ = 0;
};

}  // namespace slpack::storage
