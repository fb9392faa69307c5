#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "storage/buffer_pool.hpp"

namespace slpack::storage {

/// One thread's pins on the pages of a set that it used last. Using such a page again writes to nothing that
/// other threads read. A page has one slot, by its number, and `keep` may unpin any other.
class PinTable {
 public:
  struct Slot {
    std::uint64_t page = ~std::uint64_t{0};
    std::uint8_t* data = nullptr;
    Pin pin;
    bool is_dirty = false;
  };

  explicit PinTable(const PageSet& pages)
      : most_slots_(std::bit_floor(
            std::clamp<std::uint64_t>(pages.pin_allowance() / pages.page_size(), 1, kMostSlots))) {}

  /// It has the page if its `page` says so.
  [[nodiscard]] Slot& slot_for(std::uint64_t page) { return slots_[page & mask_]; }
  [[nodiscard]] const Slot& slot_for(std::uint64_t page) const { return slots_[page & mask_]; }

  Slot& keep(std::uint64_t page, Pin pin) {
    if (slots_.size() < most_slots_ && slot_for(page).pin) {
      slots_ = std::vector<Slot>(2 * slots_.size());
      mask_ = slots_.size() - 1;
    }
    return slot_for(page) = {page, pin.data(), std::move(pin)};
  }

 private:
  /// A larger table would not stay in the processor's cache.
  static constexpr std::uint64_t kMostSlots = 2048;

  std::uint64_t most_slots_;
  std::uint64_t mask_ = 0;
  std::vector<Slot> slots_{1};
};

}  // namespace slpack::storage
