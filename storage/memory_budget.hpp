#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>

namespace slpack::storage {

/// The accountant that every part draws its memory from. Safe to share between threads.
class MemoryBudget {
 public:
  explicit MemoryBudget(std::uint64_t total) : total_(total) {}

  [[nodiscard]] std::uint64_t total() const { return total_; }
  [[nodiscard]] std::uint64_t available() const { return total_ - used_.load(); }
  /// What caches may yet draw. They leave a little of a large budget, so that later parts can still start.
  [[nodiscard]] std::uint64_t room_for_caches() const;

 private:
  friend class Reservation;

  const std::uint64_t total_;
  std::atomic<std::uint64_t> used_ = 0;
};

/// Bytes drawn from a budget, and given back on destruction. The budget must outlive it.
class Reservation {
 public:
  explicit Reservation(MemoryBudget& budget) : budget_(&budget) {}
  Reservation(MemoryBudget& budget, std::uint64_t bytes, std::string_view purpose) : budget_(&budget) {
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
  /// As try_grow, within MemoryBudget::room_for_caches.
  [[nodiscard]] bool try_grow_cache(std::uint64_t bytes);
  void shrink(std::uint64_t bytes) noexcept;

 private:
  MemoryBudget* budget_;
  std::uint64_t bytes_ = 0;
};

}  // namespace slpack::storage
