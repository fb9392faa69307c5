#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace slpack::storage {

/// What the buffer pool knows of one resident page. Threads look at frames without a lock, so they stay
/// where they are for as long as the pool lasts.
struct alignas(32) Frame {
  /// In `state`, above the count of pins. A busy frame is free, or is being filled, written or evicted by one
  /// thread. A new page has never been written to its file.
  static constexpr std::uint32_t kBusy = 1U << 31;
  static constexpr std::uint32_t kDirty = 1U << 30;
  static constexpr std::uint32_t kNew = 1U << 29;

  std::atomic<std::uint64_t> key;
  std::atomic<void*> data;
  std::atomic<std::uint64_t> last_use;
  std::atomic<std::uint32_t> state;
  /// The number of the next frame in its bucket or among the free ones, or 0.
  std::atomic<std::uint32_t> next;
};

/// Keeps a page resident, at one address. The page counts as used when the pin goes.
class Pin {
 public:
  Pin() = default;
  Pin(const Pin& other) : frame_(other.frame_), clock_(other.clock_) {
    if (frame_ != nullptr) frame_->state.fetch_add(1, std::memory_order_relaxed);
  }
  Pin(Pin&& other) noexcept : frame_(std::exchange(other.frame_, nullptr)), clock_(other.clock_) {}
  Pin& operator=(Pin other) noexcept {
    std::swap(frame_, other.frame_);
    std::swap(clock_, other.clock_);
    return *this;
  }
  ~Pin() {
    if (frame_ == nullptr) return;
    frame_->last_use.store(clock_->load(std::memory_order_relaxed), std::memory_order_relaxed);
    frame_->state.fetch_sub(1, std::memory_order_release);
  }

  explicit operator bool() const { return frame_ != nullptr; }
  template <typename T = std::uint8_t>
  [[nodiscard]] T* data() const {
    return static_cast<T*>(frame_->data.load(std::memory_order_relaxed));
  }
  /// The page must then be written before it leaves.
  void mark_dirty() const { frame_->state.fetch_or(Frame::kDirty, std::memory_order_relaxed); }

 private:
  friend class BufferPool;

  /// Takes over a count that has been added already.
  Pin(Frame& frame, const std::atomic<std::uint64_t>& clock) : frame_(&frame), clock_(&clock) {}

  Frame* frame_ = nullptr;
  const std::atomic<std::uint64_t>* clock_ = nullptr;
};

}  // namespace slpack::storage
