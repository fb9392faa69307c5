#pragma once

#include <algorithm>

#include "grammar/methods/in_memory.hpp"
#include "storage/lazy_array.hpp"

namespace slpack::methods {

inline constexpr std::uint32_t kNowhere = ~std::uint32_t{0};

inline std::uint64_t digram(std::uint32_t left, std::uint32_t right) {
  return std::uint64_t{left} << 32 | right;
}

/// Finds an item by its two symbols. It holds only the items' numbers; `KeyOf` gives an item's digram, which
/// must not change while the item is here. Open addressing, in at most 1.5 slots for each item that there may
/// be.
template <typename KeyOf>
class DigramIndex {
 public:
  DigramIndex(std::size_t most_items, KeyOf key_of)
      : slots_(most_items + most_items / 2 + 1), key_of_(key_of) {}

  /// kNowhere if there is none.
  [[nodiscard]] std::uint32_t find(std::uint64_t key) const { return slots_[slot_of(key)] - 1; }
  /// Adds an item, or puts it in the place of the one with its digram.
  void put(std::uint32_t item) { slots_[slot_of(key_of_(item))] = item + 1; }

  /// Does nothing if another item, or none, stands for its digram.
  void remove(std::uint32_t item) {
    std::size_t hole = slot_of(key_of_(item));
    if (slots_[hole] != item + 1) return;
    // Entries that passed over the hole move back into it.
    for (std::size_t slot = after(hole); slots_[slot] != 0; slot = after(slot)) {
      const std::size_t home = home_of(key_of_(slots_[slot] - 1));
      if (hole < slot ? home <= hole || home > slot : home <= hole && home > slot) {
        slots_[hole] = slots_[slot];
        hole = slot;
      }
    }
    slots_[hole] = 0;
  }

 private:
  [[nodiscard]] std::size_t home_of(std::uint64_t key) const {
    return ((storage::hash_words(key, 0) >> 32) * slots_.size()) >> 32;
  }
  [[nodiscard]] std::size_t after(std::size_t slot) const { return slot + 1 == slots_.size() ? 0 : slot + 1; }
  [[nodiscard]] std::size_t slot_of(std::uint64_t key) const {
    std::size_t slot = home_of(key);
    while (slots_[slot] != 0 && key_of_(slots_[slot] - 1) != key) slot = after(slot);
    return slot;
  }

  storage::LazyArray<std::uint32_t> slots_;
  KeyOf key_of_;
};

}  // namespace slpack::methods
