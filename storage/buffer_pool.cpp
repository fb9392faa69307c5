// A frame is in its bucket from `claim` to `discard`, and in its set's heap from `publish` until it is chosen
// as a victim. Only a thread that has made a frame busy may change its key or its data, and it can do so only
// while there is no pin. So a pin on a frame that is not busy, and has the right key, holds the right page.
//
// A hit only stamps its frame. When the top entry of a heap is up to date, its frame is the least recently
// used; when it is not, it is brought up to date and sinks. So the order is paid for only by evictions.

#include "storage/buffer_pool.hpp"

#include <malloc.h>

#include <algorithm>
#include <bit>
#include <new>
#include <optional>

#include "slpack/error.hpp"
#include "util/units.hpp"

namespace slpack::storage {
namespace {

/// Besides the frame: its entries in a heap and in the lists of free memory, which grow by doubling.
constexpr std::uint64_t kBytesPerFrame = sizeof(Frame) + 48;
/// What is freed on the heap may stay resident until it is trimmed, which is done whenever this part of the
/// budget has been freed.
constexpr std::uint64_t kPartsPerTrim = 24;
/// Frames go back to the system in runs, since each call costs as much as copying a few of them.
constexpr std::uint64_t kLeastReleased = 256 * kKiB;

std::size_t frames_for(std::uint64_t budget) {
  return std::clamp<std::uint64_t>(budget / (2 * kKiB), 4 * kKiB, std::uint64_t{1} << 28);
}

/// The allowance is for the allocator's headers, and for holes that trimming cannot give back.
std::uint64_t heap_cost_of(const PoolObject& object) { return object.memory() + object.memory() / 8 + 512; }

bool is_on_heap(const PageSet::PageShape& shape) { return shape.page_size != FrameMemory::frame_size(); }

/// A page on the heap has this much on either side, and is aligned to it.
std::uint64_t margin_of(const PageSet::PageShape& shape) {
  return shape.is_aligned ? 4 * kKiB : BufferPool::kOverrun;
}

std::uint64_t heap_cost_of(const PageSet::PageShape& shape) { return shape.page_size + 3 * margin_of(shape); }

}  // namespace

class BufferPool::Lock {
 public:
  explicit Lock(BufferPool& pool) : pool_(pool), lock_(pool.mutex_, std::defer_lock) { lock(); }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() { unlock(); }

  /// Runs `work` without the lock.
  template <typename Work>
  void release_for(const Work& work) {
    unlock();
    try {
      work();
    } catch (...) {
      lock();
      throw;
    }
    lock();
  }

  void await_frame() {
    end_hold();
    pool_.frame_ready_.wait(lock_);
    start_hold();
  }

 private:
  void lock() {
    // It is held for much less time than it takes to wake a thread.
    constexpr int kTries = 200;
    for (int i = 0; i < kTries && !lock_.try_lock(); ++i) {
    }
    if (!lock_) lock_.lock();
    start_hold();
  }

  void unlock() {
    end_hold();
    lock_.unlock();
  }

  /// Reading the clock takes as long as most holds do, so once there have been many, a few stand for all.
  void start_hold() {
    constexpr std::uint64_t kAllTimed = 1 << 16;
    constexpr unsigned kStride = 13;
    const std::uint64_t hold = pool_.holds_++;
    weight_ = hold < kAllTimed ? 1 : (hold % kStride == 0 ? kStride : 0);
    held_ = weight_ != 0 ? std::optional(Stopwatch()) : std::nullopt;
  }
  void end_hold() {
    if (held_) pool_.seconds_locked_ += weight_ * held_->seconds();
  }

  BufferPool& pool_;
  std::unique_lock<std::mutex> lock_;
  std::optional<Stopwatch> held_;
  unsigned weight_ = 0;
};

BufferPool::BufferPool(MemoryBudget& budget, unsigned threads)
    : budget_(budget),
      threads_(threads),
      frames_(frames_for(budget.total())),
      buckets_(std::bit_floor(frames_.size())) {
  update_held();
  budget.reclaim_ = [this] {
    if (held_bytes() <= limit()) return;
    Lock lock(*this);
    make_room(lock, 0);
  };
}

BufferPool::~BufferPool() { budget_.reclaim_ = nullptr; }

double BufferPool::seconds_locked() const {
  const std::lock_guard lock(mutex_);
  return seconds_locked_;
}

std::uint64_t BufferPool::limit() const {
  const std::uint64_t unreserved = budget_.unreserved() + budget_.untouched_;
  return unreserved - (uses_heap_ ? std::min(unreserved / 2, budget_.total() / kPartsPerTrim) : 0);
}

std::uint64_t BufferPool::unused_bytes() const {
  const std::uint64_t most = limit();
  return most - std::min(most, used_bytes_.load(std::memory_order_relaxed));
}

void BufferPool::update_held() {
  const std::uint64_t held =
      buckets_.size_bytes() + frames_used_ * kBytesPerFrame + memory_.held_bytes() + heap_bytes_;
  held_bytes_.store(held, std::memory_order_relaxed);
  used_bytes_.store(held - memory_.free_bytes(), std::memory_order_relaxed);
}

Frame* BufferPool::claim(Lock& lock, std::uint64_t key) {
  if (key == kNoKey - 1) throw Error("a page lies beyond what the buffer pool can number");
  while (first_free_ == 0 && frames_used_ == frames_.size()) {
    if (!evict(lock)) throw BudgetTooSmall("the memory budget is too small for the pages that are in use");
  }
  if (look_up(key) != nullptr) return nullptr;
  const std::uint32_t number = first_free_ != 0 ? first_free_ : frames_used_++;
  Frame& frame = frames_[number];
  first_free_ = frame.next.load(std::memory_order_relaxed);
  frame.state.fetch_or(Frame::kBusy, std::memory_order_relaxed);
  std::atomic<std::uint32_t>& bucket = bucket_of(key);
  frame.next.store(bucket.load(std::memory_order_relaxed), std::memory_order_release);
  frame.key.store(key, std::memory_order_relaxed);
  bucket.store(number, std::memory_order_release);
  return &frame;
}

Pin BufferPool::await(Lock& lock, std::uint64_t key) {
  for (; look_up(key) != nullptr; lock.await_frame()) {
    if (Pin pin = try_pin(key)) return pin;
  }
  return {};
}

void BufferPool::give_memory(Lock& lock, PageSet& set, Frame& frame) {
  const PageSet::PageShape& shape = set.shape_;
  while (shape.fixed_bytes != 0 && (set.frames_with_memory_ + 1) * shape.page_size > shape.fixed_bytes &&
         evict(lock, &set)) {
  }
  if (is_on_heap(shape)) {
    uses_heap_ = true;
    make_room(lock, heap_cost_of(shape));
    const std::uint64_t margin = margin_of(shape);
    void* const block = operator new (shape.page_size + 2 * margin, std::align_val_t{margin});
    frame.data.store(static_cast<std::uint8_t*>(block) + margin, std::memory_order_relaxed);
    heap_bytes_ += heap_cost_of(shape);
  } else {
    // Pins may have forced it past its bound.
    if (held_bytes() > limit() + kLeastReleased) make_room(lock, 0);
    while (memory_.free_bytes() == 0 && unused_bytes() < shape.page_size && evict(lock)) {
    }
    frame.data.store(memory_.take(unused_bytes()), std::memory_order_relaxed);
  }
  ++set.frames_with_memory_;
  update_held();
}

Pin BufferPool::publish(PageSet& set, Frame& frame, std::uint32_t flags) {
  const std::uint64_t now = clock_.fetch_add(1, std::memory_order_relaxed) + 1;
  frame.last_use.store(now, std::memory_order_relaxed);
  set.push(frame, now);
  frame.state.fetch_add(flags + 1 - Frame::kBusy, std::memory_order_release);
  frame_ready_.notify_all();
  return {frame, clock_};
}

void BufferPool::discard(PageSet& set, Frame& frame) {
  const auto number = static_cast<std::uint32_t>(&frame - frames_.data());
  std::atomic<std::uint32_t>* link = &bucket_of(frame.key.exchange(kNoKey, std::memory_order_relaxed));
  while (link->load(std::memory_order_relaxed) != number)
    link = &frames_[link->load(std::memory_order_relaxed)].next;
  link->store(frame.next.exchange(std::exchange(first_free_, number)), std::memory_order_release);
  frame.state.fetch_and(~(Frame::kDirty | Frame::kNew), std::memory_order_relaxed);
  frame_ready_.notify_all();

  void* const data = frame.data.exchange(nullptr, std::memory_order_relaxed);
  if (data == nullptr) return;
  --set.frames_with_memory_;
  std::uint64_t freed = 0;
  if (set.page_size() == 0) {
    freed = heap_cost_of(*std::unique_ptr<PoolObject>(static_cast<PoolObject*>(data)));
  } else if (is_on_heap(set.shape_)) {
    const std::uint64_t margin = margin_of(set.shape_);
    operator delete (static_cast<std::uint8_t*>(data) - margin, std::align_val_t{margin});
    freed = heap_cost_of(set.shape_);
  } else {
    memory_.give_back(static_cast<std::uint8_t*>(data));
  }
  heap_bytes_ -= freed;
  if ((freed_since_trim_ += freed) > budget_.total() / kPartsPerTrim) {
    freed_since_trim_ = 0;
    malloc_trim(0);
  }
  update_held();
}

void BufferPool::make_room(Lock& lock, std::uint64_t bytes) {
  for (bool can_evict = true; can_evict && held_bytes() + bytes > limit();) {
    const bool is_enough = memory_.free_bytes() >= std::max(held_bytes() + bytes - limit(), kLeastReleased);
    can_evict = is_enough || evict(lock);
    if (is_enough || !can_evict) memory_.release_free();
    update_held();
  }
}

template <typename Suits>
std::pair<PageSet*, Frame*> BufferPool::choose_victim(const Suits& suits) {
  for (const std::uint64_t start = clock_.load(std::memory_order_relaxed);;) {
    PageSet* oldest = nullptr;
    for (PageSet* set : sets_) {
      if (set == nullptr || set->heap_.empty() || !suits(*set)) continue;
      if (oldest == nullptr || set->heap_.front().time < oldest->heap_.front().time) oldest = set;
    }
    if (oldest == nullptr) return {};
    std::pop_heap(oldest->heap_.begin(), oldest->heap_.end());
    const auto [time, frame] = oldest->heap_.back();
    oldest->heap_.pop_back();
    const std::uint64_t last_use = frame->last_use.load(std::memory_order_relaxed);
    if (last_use > time) {
      oldest->push(*frame, last_use);
      continue;
    }
    std::uint32_t idle = frame->state.load(std::memory_order_relaxed) & (Frame::kDirty | Frame::kNew);
    if (frame->state.compare_exchange_strong(idle, idle | Frame::kBusy, std::memory_order_acquire))
      return {oldest, frame};
    oldest->push(*frame, clock_.fetch_add(1, std::memory_order_relaxed) + 1);
    if (time > start) return {};  // It has been met before, and so have all the others.
  }
}

bool BufferPool::evict(Lock& lock, PageSet* only) {
  auto [set, victim] = choose_victim(
      [&](const PageSet& other) { return only != nullptr ? &other == only : other.shape_.fixed_bytes == 0; });
  if (victim == nullptr && only == nullptr)
    std::tie(set, victim) = choose_victim([](const PageSet&) { return true; });
  if (victim == nullptr) return false;
  if ((victim->state.load(std::memory_order_relaxed) & Frame::kDirty) != 0) write_back(lock, *set, *victim);
  discard(*set, *victim);
  return true;
}

/// Neighbours go with it and stay resident, if they are new or about as old. Others may well change again.
void BufferPool::write_back(Lock& lock, PageSet& set, Frame& victim) {
  const std::uint64_t most = set.shape_.pages_in_write;
  const std::uint64_t key = victim.key.load(std::memory_order_relaxed);
  std::vector<Frame*> frames = {&victim};
  for (const int step : {-1, 1}) {
    for (std::uint64_t next = key + step; frames.size() < most && next >> kPageBits == key >> kPageBits;
         next += step) {
      Frame* const frame = look_up(next);
      if (frame == nullptr) break;
      const bool is_old = frame->last_use.load(std::memory_order_relaxed) <=
                          victim.last_use.load(std::memory_order_relaxed) + most;
      std::uint32_t idle =
          Frame::kDirty | (is_old ? frame->state.load(std::memory_order_relaxed) & Frame::kNew : Frame::kNew);
      if (!frame->state.compare_exchange_strong(idle, idle | Frame::kBusy, std::memory_order_acquire)) break;
      frames.push_back(frame);
    }
    if (step < 0) std::ranges::reverse(frames);
  }
  const auto end_write = [&](std::uint32_t cleared) {
    for (Frame* frame : frames) {
      if (frame != &victim) frame->state.fetch_and(~cleared, std::memory_order_release);
    }
    --set.writers_;
    frame_ready_.notify_all();
  };
  ++set.writers_;
  try {
    lock.release_for([&] { set.move(frames, set.write_); });
  } catch (...) {
    end_write(Frame::kBusy);
    set.push(victim, victim.last_use.load(std::memory_order_relaxed));
    victim.state.fetch_and(~Frame::kBusy, std::memory_order_release);
    throw;
  }
  end_write(Frame::kBusy | Frame::kDirty | Frame::kNew);
}

PageSet::PageSet(BufferPool& pool, const PageShape& shape, Mover write)
    : pool_(pool), shape_(shape), write_(std::move(write)) {
  const BufferPool::Lock lock(pool);
  auto place = std::ranges::find(pool.sets_, nullptr);
  if (place == pool.sets_.end()) place = pool.sets_.insert(place, nullptr);
  first_key_ = static_cast<std::uint64_t>(place - pool.sets_.begin()) << BufferPool::kPageBits;
  if (first_key_ == BufferPool::kNoKey << BufferPool::kPageBits)
    throw Error("too many files are in use at once");
  *place = this;
}

PageSet::~PageSet() {
  BufferPool::Lock lock(pool_);
  while (writers_ != 0) lock.await_frame();
  for (const HeapEntry& entry : heap_) {
    entry.frame->state.fetch_or(Frame::kBusy, std::memory_order_acquire);
    pool_.discard(*this, *entry.frame);
  }
  pool_.sets_[first_key_ >> BufferPool::kPageBits] = nullptr;
}

std::uint64_t PageSet::pin_allowance() const {
  // A thread has pins in many sets of pages of one size, but in only one of decoded pages.
  const std::uint64_t share = pool_.budget_.total() / (page_size() == 0 ? 16 : 128);
  return (shape_.fixed_bytes != 0 ? std::min(share, shape_.fixed_bytes / 16) : share) /
         std::max(pool_.threads_, 2U);
}

void PageSet::push(Frame& frame, std::uint64_t time) {
  heap_.push_back({time, &frame});
  std::push_heap(heap_.begin(), heap_.end());
}

void PageSet::move(std::span<Frame* const> frames, const Mover& mover) const {
  std::vector<PageBytes> pages;
  pages.reserve(frames.size());
  for (const Frame* frame : frames) {
    pages.push_back({frame->key.load(std::memory_order_relaxed) - first_key_,
                     static_cast<std::uint8_t*>(frame->data.load(std::memory_order_relaxed))});
  }
  mover(pages);
}

void PageSet::fill(BufferPool::Lock& lock, std::span<Frame* const> frames, const Mover& load) {
  try {
    for (Frame* frame : frames) pool_.give_memory(lock, *this, *frame);
    lock.release_for([&] { move(frames, load); });
  } catch (...) {
    for (Frame* frame : frames) pool_.discard(*this, *frame);
    throw;
  }
}

Pin PageSet::fetch(std::uint64_t page, const Mover& load, bool is_new) {
  BufferPool::Lock lock(pool_);
  for (;;) {
    if (Pin pin = pool_.await(lock, key_of(page))) return pin;
    if (Frame* const frame = pool_.claim(lock, key_of(page))) {
      fill(lock, {&frame, 1}, load);
      return pool_.publish(*this, *frame, is_new ? Frame::kDirty | Frame::kNew : 0);
    }
  }
}

void PageSet::prefetch(std::span<const std::uint64_t> pages, const Mover& load) {
  std::vector<Frame*> frames;
  frames.reserve(pages.size());
  BufferPool::Lock lock(pool_);
  try {
    for (const std::uint64_t page : pages) {
      if (Frame* const frame = pool_.claim(lock, key_of(page))) frames.push_back(frame);
    }
  } catch (...) {
    for (Frame* frame : frames) pool_.discard(*this, *frame);
    throw;
  }
  if (frames.empty()) return;
  fill(lock, frames, load);
  for (Frame* frame : frames) pool_.publish(*this, *frame, 0);
}

Pin PageSet::insert(std::uint64_t page, std::unique_ptr<PoolObject> object) {
  const std::uint64_t cost = heap_cost_of(*object);
  BufferPool::Lock lock(pool_);
  pool_.uses_heap_ = true;
  pool_.make_room(lock, cost);
  for (;;) {
    if (Pin pin = pool_.await(lock, key_of(page))) return pin;
    if (Frame* const frame = pool_.claim(lock, key_of(page))) {
      frame->data.store(object.release(), std::memory_order_relaxed);
      ++frames_with_memory_;
      pool_.heap_bytes_ += cost;
      pool_.update_held();
      return pool_.publish(*this, *frame, 0);
    }
  }
}

}  // namespace slpack::storage
