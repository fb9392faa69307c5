#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <string_view>

namespace slpack::storage {

/// The accountant of `--memory`. Buffers and tables are Reservations, and the buffer pool has all the rest.
/// Safe to share between threads.
class MemoryBudget {
 public:
  explicit MemoryBudget(std::uint64_t total) : total_(total) {}

  [[nodiscard]] std::uint64_t total() const { return total_; }
  [[nodiscard]] std::uint64_t unreserved() const { return total_ - reserved_.load(); }
  /// Room for the pages that are pinned, and as many again.
  [[nodiscard]] std::uint64_t least_for_pool() const { return total_ / 12; }
  /// What a plan may count on: all that is not reserved, less that.
  [[nodiscard]] std::uint64_t available() const;

 private:
  friend class BufferPool;
  friend class Reservation;

  const std::uint64_t total_;
  std::atomic<std::uint64_t> reserved_ = 0;
  /// The part of that which the pool may use for now.
  std::atomic<std::uint64_t> untouched_ = 0;
  /// Makes the pool give back what has just been reserved.
  std::function<void()> reclaim_;
};

/// Bytes drawn from a budget, and given back on destruction. The budget must outlive it. Growing may evict
/// pages, and so may throw the error of a scratch file.
class Reservation {
 public:
  explicit Reservation(MemoryBudget& budget) : budget_(&budget) {}
  Reservation(MemoryBudget& budget, std::uint64_t bytes, std::string_view purpose) : Reservation(budget) {
    grow(bytes, purpose);
  }
  Reservation(Reservation&& other) noexcept;
  Reservation& operator=(Reservation&& other) noexcept;
  ~Reservation() { shrink(bytes_); }

  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  /// Draws `bytes` more, or throws an Error that names `purpose` and the shortfall.
  void grow(std::uint64_t bytes, std::string_view purpose);
  /// Draws `bytes` more, if the budget has them.
  [[nodiscard]] bool try_grow(std::uint64_t bytes);
  /// For what the work could do without: only within MemoryBudget::available.
  [[nodiscard]] bool try_grow_spare(std::uint64_t bytes);
  void shrink(std::uint64_t bytes) noexcept;
  /// Says that only so many of its bytes will be in use until the next call. The pool has the others
  /// meanwhile.
  void touch_only(std::uint64_t bytes);

 private:
  MemoryBudget* budget_;
  std::uint64_t bytes_ = 0;
  std::uint64_t untouched_ = 0;
};

}  // namespace slpack::storage
