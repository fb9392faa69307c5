#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "storage/frame_memory.hpp"
#include "storage/lazy_array.hpp"
#include "storage/memory_budget.hpp"
#include "storage/pin.hpp"
#include "util/stopwatch.hpp"

namespace slpack::storage {

/// A page that is no block of bytes, but was decoded into structures on the heap.
struct PoolObject {
  virtual ~PoolObject() = default;
  /// Its bytes on the heap, which must never change.
  [[nodiscard]] virtual std::size_t memory() const = 0;
};

/// A page and its bytes, on their way from or to a file.
struct PageBytes {
  std::uint64_t page;
  std::uint8_t* data;
};

class PageSet;

/// The one cache: it holds the pages of all the PageSets of a job, in all the memory that the budget has not
/// reserved, and evicts the least recently used. Safe to share between threads. A hit takes no lock, and no
/// lock is held while a page is read, made or written.
///
/// Pinned pages never leave. If there are no others, the pool passes its bound for a while rather than fail,
/// so those who keep pins take `pin_allowance` for their limit.
class BufferPool {
 public:
  /// So many bytes on either side of a page may be loaded, but not stored.
  static constexpr std::uint64_t kOverrun = 64;

  /// A budget has one pool, which about `threads` use at once.
  explicit BufferPool(MemoryBudget& budget, unsigned threads = 1);
  BufferPool(const BufferPool&) = delete;
  BufferPool& operator=(const BufferPool&) = delete;
  ~BufferPool();

  [[nodiscard]] std::uint64_t held_bytes() const { return held_bytes_; }
  /// What it may yet take without evicting.
  [[nodiscard]] std::uint64_t unused_bytes() const;
  /// Added up over the threads. In a long job it comes from a sample.
  [[nodiscard]] double seconds_locked() const;

 private:
  friend class PageSet;
  class Lock;

  /// A key is the number of a set, and then that of a page.
  static constexpr unsigned kPageBits = 48;
  static constexpr std::uint64_t kNoKey = ~std::uint64_t{0};

  [[nodiscard]] std::uint64_t limit() const;
  /// Neighbouring pages have neighbouring buckets.
  [[nodiscard]] std::atomic<std::uint32_t>& bucket_of(std::uint64_t key) const {
    return buckets_[(key + (key >> kPageBits) * 0x9E3779B1) & (buckets_.size() - 1)];
  }
  /// Without the lock, it may miss a page while frames of its bucket are changing hands.
  [[nodiscard]] Frame* look_up(std::uint64_t key) const {
    for (std::uint32_t at = bucket_of(key).load(std::memory_order_acquire); at != 0;
         at = frames_[at].next.load(std::memory_order_acquire)) {
      const std::uint64_t found = frames_[at].key.load(std::memory_order_relaxed);
      if (found == key) return &frames_[at];
      if (found == kNoKey) break;
    }
    return nullptr;
  }
  [[nodiscard]] Pin try_pin(std::uint64_t key) {
    Frame* const frame = look_up(key);
    if (frame == nullptr) return {};
    const std::uint32_t state = frame->state.fetch_add(1, std::memory_order_acquire);
    Pin pin(*frame, clock_);
    if ((state & Frame::kBusy) != 0 || frame->key.load(std::memory_order_relaxed) != key) return {};
    return pin;
  }

  // All of these need the lock. Those that take it may let go of it for a while.
  /// A busy frame without data under `key`, or null if the key has a frame.
  Frame* claim(Lock& lock, std::uint64_t key);
  /// Waits while the page is busy. Empty if it is not resident.
  Pin await(Lock& lock, std::uint64_t key);
  void give_memory(Lock& lock, PageSet& set, Frame& frame);
  Pin publish(PageSet& set, Frame& frame, std::uint32_t flags);
  void discard(PageSet& set, Frame& frame);
  /// Evicts until `bytes` more fit.
  void make_room(Lock& lock, std::uint64_t bytes);
  /// Evicts a page of `only`, or of any set. False if all are pinned.
  bool evict(Lock& lock, PageSet* only = nullptr);
  /// Makes the least recently used frame of the sets that `suits` busy, and takes it off its heap.
  template <typename Suits>
  std::pair<PageSet*, Frame*> choose_victim(const Suits& suits);
  void write_back(Lock& lock, PageSet& set, Frame& victim);
  void update_held();

  MemoryBudget& budget_;
  const unsigned threads_;
  /// Frame 0 stands for none.
  const LazyArray<Frame> frames_;
  const LazyArray<std::atomic<std::uint32_t>> buckets_;
  std::atomic<std::uint64_t> held_bytes_ = 0;
  /// The same without the free frames.
  std::atomic<std::uint64_t> used_bytes_ = 0;
  std::atomic<bool> uses_heap_ = false;
  /// Counts the pages that have come in.
  alignas(64) std::atomic<std::uint64_t> clock_ = 0;

  alignas(64) mutable std::mutex mutex_;
  std::condition_variable frame_ready_;
  /// By number. Null where a set has gone.
  std::vector<PageSet*> sets_;
  FrameMemory memory_;
  std::uint32_t frames_used_ = 1;
  std::uint32_t first_free_ = 0;
  std::uint64_t heap_bytes_ = 0;
  std::uint64_t freed_since_trim_ = 0;
  std::uint64_t holds_ = 0;
  double seconds_locked_ = 0;
};

/// The pages of one kind in a pool, by numbers below 2^48 that their owner chooses. Safe to share between
/// threads. The pool must outlive it, and it must outlive its pins.
class PageSet {
 public:
  struct PageShape {
    /// A power of two, or 0 if the pages are PoolObjects.
    std::uint64_t page_size = 0;
    /// If not 0, the set has this many bytes of its own, and takes no more.
    std::uint64_t fixed_bytes = 0;
    /// Whether pages must be aligned for direct I/O.
    bool is_aligned = false;
    /// The most dirty pages to write at a time.
    std::uint64_t pages_in_write = 1;
  };
  /// Reads, makes or writes neighbouring or scattered pages, which are in order. It may throw.
  using Mover = std::function<void(std::span<const PageBytes>)>;

  /// `write` takes dirty pages before they leave. It is called from any thread.
  PageSet(BufferPool& pool, const PageShape& shape, Mover write = {});
  PageSet(const PageSet&) = delete;
  PageSet& operator=(const PageSet&) = delete;
  ~PageSet();

  [[nodiscard]] BufferPool& pool() const { return pool_; }
  [[nodiscard]] std::uint64_t page_size() const { return shape_.page_size; }
  /// The bytes of its pages that one thread may keep pinned.
  [[nodiscard]] std::uint64_t pin_allowance() const;

  /// Empty if the page is not resident, and now and then if it is. It never waits.
  [[nodiscard]] Pin find(std::uint64_t page) const { return pool_.try_pin(key_of(page)); }
  /// As `find`, but only good for telling the processor what will be read: the page may leave at any time.
  [[nodiscard]] const std::uint8_t* peek(std::uint64_t page) const {
    const Frame* const frame = pool_.look_up(key_of(page));
    return frame != nullptr ? static_cast<std::uint8_t*>(frame->data.load(std::memory_order_relaxed))
                            : nullptr;
  }
  /// The page, which `load` fills if it is not resident. Other threads that want it wait meanwhile. With
  /// `is_new`, a page that is filled must be written before it leaves.
  [[nodiscard]] Pin fetch(std::uint64_t page, const Mover& load, bool is_new = false);
  /// Has `load` fill, in one call, those of the ascending `pages` that are not resident or on their way.
  void prefetch(std::span<const std::uint64_t> pages, const Mover& load);
  /// Adds a decoded page. If another thread has been quicker, the result is that one's.
  [[nodiscard]] Pin insert(std::uint64_t page, std::unique_ptr<PoolObject> object);

 private:
  friend class BufferPool;

  /// Its time is never later than the frame's last use.
  struct HeapEntry {
    std::uint64_t time;
    Frame* frame;

    /// The standard's heaps have their greatest on top.
    friend bool operator<(const HeapEntry& a, const HeapEntry& b) { return a.time > b.time; }
  };

  [[nodiscard]] std::uint64_t key_of(std::uint64_t page) const {
    return page >> BufferPool::kPageBits == 0 ? first_key_ | page : BufferPool::kNoKey - 1;
  }
  void push(Frame& frame, std::uint64_t time);
  void move(std::span<Frame* const> frames, const Mover& mover) const;
  /// Gives memory to claimed frames, and calls `load` without the lock. Discards them if that fails.
  void fill(BufferPool::Lock& lock, std::span<Frame* const> frames, const Mover& load);

  BufferPool& pool_;
  const PageShape shape_;
  const Mover write_;
  std::uint64_t first_key_ = 0;
  // Under the pool's lock.
  std::vector<HeapEntry> heap_;
  std::uint64_t frames_with_memory_ = 0;
  /// Other threads that are writing its pages.
  unsigned writers_ = 0;
};

}  // namespace slpack::storage
