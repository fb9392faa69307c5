#include "storage/memory_budget.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "slpack/error.hpp"
#include "util/units.hpp"

namespace slpack::storage {

std::uint64_t MemoryBudget::available() const {
  const std::uint64_t free = unreserved();
  return free - std::min(free, least_for_pool());
}

Reservation::Reservation(Reservation&& other) noexcept
    : budget_(other.budget_),
      bytes_(std::exchange(other.bytes_, 0)),
      untouched_(std::exchange(other.untouched_, 0)) {}

Reservation& Reservation::operator=(Reservation&& other) noexcept {
  std::swap(budget_, other.budget_);
  std::swap(bytes_, other.bytes_);
  std::swap(untouched_, other.untouched_);
  return *this;
}

void Reservation::grow(std::uint64_t bytes, std::string_view purpose) {
  if (try_grow(bytes)) return;
  throw BudgetTooSmall(
      fmt::format("the memory budget of {} MiB is too small: {} needs {} MiB, and {} MiB are free",
                  budget_->total() / kMiB, purpose, divide_up(bytes, kMiB), budget_->unreserved() / kMiB));
}

bool Reservation::try_grow(std::uint64_t bytes) {
  std::uint64_t used = budget_->reserved_.load();
  do {
    if (bytes > budget_->total_ - used) return false;
  } while (!budget_->reserved_.compare_exchange_weak(used, used + bytes));
  bytes_ += bytes;
  if (budget_->reclaim_) budget_->reclaim_();
  return true;
}

bool Reservation::try_grow_spare(std::uint64_t bytes) {
  return budget_->available() >= bytes && try_grow(bytes);
}

void Reservation::shrink(std::uint64_t bytes) noexcept {
  budget_->untouched_ -= std::exchange(untouched_, 0);
  budget_->reserved_ -= bytes;
  bytes_ -= bytes;
}

void Reservation::touch_only(std::uint64_t bytes) {
  const std::uint64_t untouched = bytes_ - std::min(bytes_, bytes);
  if (untouched == untouched_) return;
  budget_->untouched_ += untouched - std::exchange(untouched_, untouched);
  if (budget_->reclaim_) budget_->reclaim_();
}

}  // namespace slpack::storage
