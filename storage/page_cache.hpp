#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "storage/cache_options.hpp"
#include "storage/cache_shares.hpp"
#include "storage/lazy_memory.hpp"
#include "storage/memory_budget.hpp"
#include "storage/spill_file.hpp"
#include "storage/workspace.hpp"

namespace slpack::storage {

struct CacheCounters {
  /// Accesses that found their page resident.
  std::uint64_t hits = 0;
  /// Pages read from the scratch file, in vain or not, and written to it.
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;

  friend bool operator==(const CacheCounters&, const CacheCounters&) = default;
};

/// Counts pages in the order in which they were added.
enum class PageId : std::uint64_t {};

/// A growing sequence of pages, of which the most recently used are in memory and the others in a scratch
/// file. The file is made when the first page has to leave. For one thread.
///
/// A pointer from add_page, read or write is valid until the next of those calls, or of pin or set_limit. The
/// kOverrun bytes on either side of a page may be loaded, and stored back unchanged. A call that throws loses
/// no page.
class PageCache final : public ElasticCache {
 public:
  /// The cache always has room for this many pages, whatever its capacity.
  static constexpr std::uint32_t kMinFrames = 4;
  static constexpr std::uint64_t kOverrun = 64;

  /// Keeps one page resident, at one address. The page counts as in use until its last pin goes.
  class Pin {
   public:
    Pin(Pin&& other) noexcept : cache_(std::exchange(other.cache_, nullptr)), frame_(other.frame_) {}
    Pin& operator=(Pin&& other) noexcept {
      std::swap(cache_, other.cache_);
      std::swap(frame_, other.frame_);
      return *this;
    }
    ~Pin() {
      if (cache_ != nullptr) cache_->unpin(frame_);
    }

    [[nodiscard]] const std::uint8_t* data() const { return cache_->data_of(frame_); }
    [[nodiscard]] std::uint8_t* mutable_data() {
      cache_->frames_[frame_].dirty = true;
      return cache_->data_of(frame_);
    }

   private:
    friend class PageCache;
    Pin(PageCache& cache, std::uint32_t frame) : cache_(&cache), frame_(frame) {}

    PageCache* cache_;
    std::uint32_t frame_;
  };

  /// Draws kMinFrames pages from the budget. The rest is drawn as pages arrive, for as long as the budget
  /// has it.
  PageCache(Workspace& workspace, const CacheOptions& options);
  PageCache(const PageCache&) = delete;
  PageCache& operator=(const PageCache&) = delete;

  [[nodiscard]] std::uint64_t page_size() const { return std::uint64_t{1} << page_bits_; }
  /// log2 of the page size.
  [[nodiscard]] unsigned page_bits() const { return page_bits_; }
  [[nodiscard]] std::uint64_t page_count() const { return page_count_; }
  [[nodiscard]] CacheCounters counters() const {
    return {clock_ - other_ticks_, file_.reads(), file_.writes()};
  }

  /// Adds a page of zeros, whose id is the old page_count(), and opens it for writing.
  std::uint8_t* add_page();

  [[nodiscard]] const std::uint8_t* read(PageId page) { return data_of(use(page)); }
  [[nodiscard]] std::uint8_t* write(PageId page) {
    const std::uint32_t frame = use(page);
    frames_[frame].dirty = true;
    return data_of(frame);
  }
  /// Throws if every frame is pinned already.
  [[nodiscard]] Pin pin(PageId page);

  /// Tells the processor that a byte will be read soon. It is not an access, and never reads the file.
  void prefetch(PageId page, std::uint64_t offset) const {
    const std::uint32_t frame = bucket_of(page);
    if (frame == kNoFrame) return;
    __builtin_prefetch(data_of(frame) + offset);
    __builtin_prefetch(&frames_[frame]);
    asm volatile("");  // Otherwise GCC finds that the function has no effect, and drops its calls.
  }

  /// Whether will_need would do anything: the cache has spilled, may read ahead, and its file is slow.
  [[nodiscard]] bool takes_hints() const { return file_.reads_early(); }
  /// How many pages that are not resident can be asked for before the first of them is given up.
  [[nodiscard]] std::uint64_t hint_room() const { return file_.early_room(); }
  /// Starts to read those of the pages that are not resident, and adds them to `arrivals`. The others count
  /// as just used. It is only a hint: it never waits, keeps pointers valid, and ignores pages that do not
  /// exist.
  void will_need(PageId first, std::uint64_t count, Arrivals& arrivals);

  /// These sizes leave out SpillFile::memory. The limit is never above the capacity.
  [[nodiscard]] std::uint64_t held_bytes() const override;
  [[nodiscard]] std::uint64_t most_bytes() const override { return memory_for(max_frames_); }
  void set_limit(std::uint64_t bytes) override;
  [[nodiscard]] EvictionLog& eviction_log() override;

 private:
  /// Frames count from 1. The entry for kNoFrame holds no page, so a lookup needs no test for it.
  static constexpr std::uint32_t kNoFrame = 0;
  static constexpr PageId kNoPage{~std::uint64_t{0}};

  struct Frame {
    PageId page = kNoPage;
    std::uint64_t last_use = 0;
    std::uint32_t next_in_bucket = kNoFrame;
    std::uint32_t pins = 0;
    bool dirty = false;
  };
  struct HeapEntry {
    std::uint64_t last_use;
    std::uint32_t frame;
  };

  [[nodiscard]] std::uint32_t& bucket_of(PageId page) const {
    return buckets_[static_cast<std::uint64_t>(page) & bucket_mask_];
  }
  [[nodiscard]] std::uint8_t* data_of(std::uint32_t frame) const {
    return page_memory_.data() + (std::uint64_t{frame - 1} << page_bits_);
  }
  std::uint32_t use(PageId page) {
    std::uint32_t frame = bucket_of(page);
    if (frames_[frame].page != page) [[unlikely]] {
      frame = find_or_load(page);
    }
    frames_[frame].last_use = ++clock_;
    return frame;
  }

  [[nodiscard]] std::uint32_t find(PageId page) const;
  std::uint32_t find_or_load(PageId page);
  std::uint32_t vacant_frame();
  void vacate(std::uint32_t frame);
  [[nodiscard]] std::uint64_t memory_for(std::uint32_t frames) const;
  bool try_add_frame();
  void shrink_to(std::uint32_t frames);
  void rebuild_buckets();
  std::uint32_t least_recently_used();
  void sink_heap_top();
  void write_back(std::uint32_t frame);
  void link(std::uint32_t frame);
  void unlink(std::uint32_t frame);
  std::uint64_t tick_without_hit();
  void unpin(std::uint32_t frame) noexcept;

  const unsigned page_bits_;
  const std::uint32_t max_frames_;
  std::uint32_t frame_limit_;
  Reservation reservation_;
  LazyMemory page_memory_;
  LazyMemory frame_memory_;
  LazyMemory bucket_memory_;
  LazyMemory heap_memory_;
  Frame* const frames_;
  std::uint32_t* const buckets_;
  HeapEntry* const heap_;
  std::uint64_t bucket_mask_ = 0;
  std::uint64_t clock_ = 0;
  std::uint64_t other_ticks_ = 0;
  std::uint64_t page_count_ = 0;
  std::uint32_t frame_count_ = 0;
  std::uint32_t pinned_frames_ = 0;
  SpillFile file_;
  /// Kept only once someone has asked for it.
  std::unique_ptr<EvictionLog> eviction_log_;
  Reservation log_reservation_;
};

}  // namespace slpack::storage
