#pragma once

#include <atomic>
#include <cstdint>

#include "storage/cache_shares.hpp"
#include "storage/lazy_array.hpp"
#include "storage/memory_budget.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::parse {

/// A cache of the base text, spelled out in pages, where a match is a plain comparison.
///
/// Any number of threads find and add pages at once. No page leaves meanwhile, so finding one takes no lock;
/// when the frames run out, nothing more is added. `lend`, `tidy` and `set_limit` need the other threads to
/// be at rest.
class SpelledPages final : public storage::ElasticCache {
 public:
  static constexpr std::uint64_t kPageBytes = 4096;
  static constexpr std::uint64_t kPageBases = 4 * kPageBytes;

  /// It never takes more than `most_bytes`, and takes nothing before the first `tidy`.
  SpelledPages(storage::MemoryBudget& budget, std::uint64_t most_bytes);

  /// The bases from `page * kPageBases` on, with slack around them, until the next `tidy`. Null if they are
  /// not here.
  [[nodiscard]] const std::uint8_t* find(std::uint64_t page) {
    std::atomic_ref entry(table_[page & table_mask_]);
    const std::uint64_t found = entry.load(std::memory_order_acquire);
    if (found >> kPageShift != page + 1) return nullptr;
    if ((found & kUsed) == 0) entry.fetch_or(kUsed, std::memory_order_relaxed);
    return data_of(found & kFrameMask);
  }

  /// Whether `add` is likely to keep a page.
  [[nodiscard]] bool has_room() const { return wanted_.load(std::memory_order_relaxed) < room_; }
  /// Whether more than half of the frames that `tidy` freed are left.
  [[nodiscard]] bool has_room_to_spare() const { return 2 * wanted_.load(std::memory_order_relaxed) < room_; }
  /// Keeps kPageBytes of packed bases, if a frame is free.
  void add(std::uint64_t page, const std::uint8_t* packed);

  /// Besides its limit, it may use `bytes` that someone else has drawn from the budget, until the next call.
  /// CacheShares cannot give it those: it moves room that no one has drawn, as misses suggest, whereas the
  /// index must get its room back the moment that it grows, since its size shapes the archive.
  void lend(std::uint64_t bytes);
  /// Frees frames for the pages to come: those that have gone longest without being found.
  void tidy();

  /// These leave out what is lent. Only `missed` may be called on the log while other threads are here, by
  /// one at a time.
  [[nodiscard]] std::uint64_t held_bytes() const override { return reservation_.bytes(); }
  [[nodiscard]] std::uint64_t most_bytes() const override { return memory_for(pages_.size()); }
  void set_limit(std::uint64_t bytes) override;
  [[nodiscard]] storage::EvictionLog& eviction_log() override { return evictions_; }

 private:
  // An entry of the table is the page's number plus one, a flag, and the frame.
  static constexpr unsigned kPageShift = 25;
  static constexpr std::uint64_t kUsed = std::uint64_t{1} << (kPageShift - 1);
  static constexpr std::uint64_t kFrameMask = kUsed - 1;
  static constexpr std::uint64_t kFrameBytes = kPageBytes + symbols::kSlack;
  static constexpr std::uint64_t kNoPage = ~std::uint64_t{0};

  [[nodiscard]] std::uint8_t* data_of(std::uint64_t frame) const {
    return frames_.data() + frame * kFrameBytes;
  }
  /// The entry that leads to a frame. Null if the frame is free, or another page has taken its entry.
  [[nodiscard]] std::uint64_t* entry_of(std::uint64_t frame);
  [[nodiscard]] std::uint64_t memory_for(std::uint64_t frames) const;
  [[nodiscard]] std::uint64_t frames_within(std::uint64_t bytes) const;
  /// Draws what `frames` need beyond the loan, or gives back what they do not. False if the budget refuses.
  bool pay_for(std::uint64_t frames);
  void shrink_to(std::uint64_t frames);
  void grow_to(std::uint64_t frames);
  void set_free(std::uint64_t frame);

  storage::Reservation reservation_;
  storage::EvictionLog evictions_;
  std::uint64_t limit_ = 0;
  std::uint64_t lent_ = 0;

  storage::LazyMemory frames_;
  /// A page has one place, by its number, and so the pages of a long match have neighbouring places.
  storage::LazyArray<std::uint64_t> table_;
  std::uint64_t table_mask_ = 0;
  /// For each frame, the page that it was last given, or kNoPage while it is free.
  storage::LazyArray<std::uint64_t> pages_;
  /// The frames that were free after the last `tidy`, of which there are `room_`.
  storage::LazyArray<std::uint32_t> free_;
  std::uint64_t room_ = 0;
  /// Calls of `add` since then.
  std::atomic<std::uint64_t> wanted_ = 0;
  std::uint64_t frame_count_ = 0;
  /// That there have ever been. Their bookkeeping stays.
  std::uint64_t most_frames_ = 0;
  /// Of the clock, which clears the flags of used frames and frees the others.
  std::uint64_t hand_ = 0;
};

}  // namespace slpack::parse
