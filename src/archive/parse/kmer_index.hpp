#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

#include "storage/lazy_memory.hpp"
#include "storage/memory_budget.hpp"
#include "util/units.hpp"

namespace slpack::parse {

/// Where sampled k-mers occurred, by their hashes, in 8 bytes each. Its answers are hints to be checked.
///
/// The table doubles as it fills, up to its share of the budget. From then on it thins: it forgets half of
/// the hashes, and `wants` only the other half. What it holds depends on that share and on the calls alone.
class KmerIndex {
 public:
  static constexpr unsigned kWays = 8;

  struct KmerSite {
    TextPosition position;
    /// Whether the k-mer there is the reverse complement of the canonical one.
    bool flipped;
  };
  struct KmerSites {
    std::array<KmerSite, kWays> found;
    unsigned count = 0;

    [[nodiscard]] const KmerSite* begin() const { return found.data(); }
    [[nodiscard]] const KmerSite* end() const { return found.data() + count; }
  };

  /// Draws `bytes` from the budget. It remembers up to `candidates` places for one hash.
  KmerIndex(storage::MemoryBudget& budget, std::uint64_t bytes, unsigned candidates);

  [[nodiscard]] bool wants(std::uint64_t hash) const { return (locate(hash).tag & unwanted_) == 0; }
  void prefetch(std::uint64_t hash) const {
    __builtin_prefetch(&bucket_of(locate(hash)), 1);
    asm volatile("");  // GCC 12 drops calls to a function that only prefetches.
  }

  /// The occurrences of a hash. Threads may ask at once, while none adds.
  [[nodiscard]] KmerSites find(std::uint64_t hash) const;
  /// Returns the earlier occurrences of a hash, and adds this one.
  KmerSites find_and_add(std::uint64_t hash, KmerSite occurrence);

  /// Each hash belongs to one part, whose buckets are its own.
  static constexpr unsigned kParts = 8;
  [[nodiscard]] unsigned part_of(std::uint64_t hash) const {
    return static_cast<unsigned>(locate(hash).first_bucket * part_scale_ >> 32);
  }
  /// Makes room for about so many words, which lie before `end`.
  void prepare(std::uint64_t words, TextPosition end);
  /// Adds, in order, those of `count` such words that it wants. `word_at` gives the hash and the site of
  /// each. Threads may add at once, if their words are of different parts.
  template <typename WordAt>
  void add_prepared(std::size_t count, const WordAt& word_at) {
    // In words, so that a bucket is in the processor's cache by the time that it is used.
    constexpr std::size_t kAhead = 24;
    std::uint64_t added = 0;
    for (std::size_t i = 0; i < std::min(count, kAhead); ++i) prefetch(word_at(i).first);
    for (std::size_t i = 0; i < count; ++i) {
      if (i + kAhead < count) prefetch(word_at(i + kAhead).first);
      const auto [hash, site] = word_at(i);
      KmerSites earlier;
      if (wants(hash)) added += add(hash, site, earlier) ? 1 : 0;
    }
    std::atomic_ref(entries_).fetch_add(added, std::memory_order_relaxed);
  }

  /// It wants one hash in this many.
  [[nodiscard]] std::uint64_t thinning() const { return std::uint64_t{unwanted_} + 1; }

 private:
  // An entry is a tag, check bits, a position and a strand bit. The top bits of the tag extend the bucket's
  // number as the table grows, and its low bits decide what thinning keeps, so in a full table few of them
  // tell hashes apart. The check bits do, and spare the read of a page for each false candidate. They are the
  // top bits of the position, for as long as the text is too short to need them. Positions past 2^44 are not
  // indexed.
  static constexpr unsigned kTagBits = 19;
  static constexpr unsigned kPositionBits = 44;
  static constexpr unsigned kMaxDoublings = 6;

  /// Entries fill it from the front, oldest first. `lows` has the low bits of the position plus one, so that
  /// no entry is all zeros, and `keys` has the rest.
  struct alignas(64) Bucket {
    std::array<std::uint32_t, kWays> keys;
    std::array<std::uint32_t, kWays> lows;

    [[nodiscard]] unsigned size() const;
  };
  struct Location {
    std::uint64_t first_bucket;
    std::uint32_t tag;
  };

  [[nodiscard]] Location locate(std::uint64_t hash) const {
    constexpr unsigned kFractionBits = 38;
    const std::uint64_t scaled = (hash >> (64 - kFractionBits)) * first_buckets_;
    return {scaled >> kFractionBits,
            static_cast<std::uint32_t>(scaled >> (kFractionBits - kTagBits)) & ((1U << kTagBits) - 1)};
  }
  [[nodiscard]] Bucket& bucket_of(Location location) const {
    return buckets_[(location.first_bucket << doublings_) | (location.tag >> (kTagBits - doublings_))];
  }
  /// The tag and check bits of a hash, in their places in a key.
  [[nodiscard]] std::uint32_t key_of(std::uint64_t hash, Location location) const;
  /// Returns the way of the last site found.
  unsigned find_in(const Bucket& bucket, std::uint32_t key, KmerSites& sites) const;
  /// Fills in the `earlier` sites. Returns whether it took an empty way.
  bool add(std::uint64_t hash, KmerSite occurrence, KmerSites& earlier);
  void widen_positions();
  void make_room();
  [[nodiscard]] std::uint64_t bucket_count() const { return first_buckets_ << doublings_; }
  /// On all threads. `visit` takes a bucket's number, and returns how many entries it removed.
  template <typename Visit>
  void for_each_bucket(std::uint64_t begin, std::uint64_t end, const Visit& visit);
  void grow();
  void thin();

  storage::Reservation reservation_;
  storage::LazyMemory memory_;
  Bucket* buckets_;
  unsigned candidates_;
  std::uint64_t first_buckets_;
  std::uint64_t part_scale_ = (std::uint64_t{kParts} << 32) / first_buckets_;
  unsigned doublings_ = 0;
  std::uint32_t unwanted_ = 0;
  /// Selects the bits of a key that hold the strand and the top of the position.
  std::uint32_t site_mask_ = 1;
  alignas(64) std::uint64_t entries_ = 0;
  std::uint64_t full_at_ = 0;
};

}  // namespace slpack::parse
