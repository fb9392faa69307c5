#pragma once

#include <memory>

#include "storage/paged_array.hpp"

namespace slpack::storage {

/// Spreads two words over all 64 bits.
inline std::uint64_t hash_words(std::uint64_t a, std::uint64_t b) {
  std::uint64_t hash = (a ^ (a >> 31)) * 0x9E3779B97F4A7C15 + b;
  hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93;
  return (hash ^ (hash >> 29)) * 0x9E3779B97F4A7C15;
}

/// A hash table in a paged array. Keys are compared whole, so it is exact. An Entry has `hash()`,
/// `same_key(other)` and `empty()`, which is true of `Entry{}`. For one thread.
template <typename Entry>
class PagedTable {
 public:
  explicit PagedTable(Workspace& workspace) : workspace_(workspace) { rebuild(kFirstBits); }

  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// The entry with the key of `wanted`, or an empty one.
  [[nodiscard]] Entry find(const Entry& wanted) { return slots_->get(slot_of(wanted)); }

  /// Adds an entry whose key is not there.
  void insert(const Entry& entry) {
    if (++size_ > slots_->size() / 4 * 3) rebuild(bits_ + 1);
    slots_->set(slot_of(entry), entry);
  }

  /// Adds an entry, or puts it in the place of the one with its key.
  void put(const Entry& entry) {
    if (find(entry).empty()) return insert(entry);
    slots_->set(slot_of(entry), entry);
  }

 private:
  static constexpr unsigned kFirstBits = 8;

  std::uint64_t slot_of(const Entry& wanted) {
    for (std::uint64_t slot = wanted.hash() >> (64 - bits_);; slot = (slot + 1) & (slots_->size() - 1)) {
      const Entry& entry = slots_->view(slot);
      if (entry.empty() || entry.same_key(wanted)) return slot;
    }
  }

  /// A slot is the top of the hash, so this reads and writes both arrays nearly in order.
  void rebuild(unsigned bits) {
    const auto old = std::exchange(slots_, std::make_unique<PagedArray<Entry>>(workspace_));
    bits_ = bits;
    slots_->grow_to(std::uint64_t{1} << bits);
    for (std::uint64_t i = 0; old && i < old->size(); ++i) {
      if (const Entry entry = old->get(i); !entry.empty()) slots_->set(slot_of(entry), entry);
    }
  }

  Workspace& workspace_;
  std::unique_ptr<PagedArray<Entry>> slots_;
  unsigned bits_ = 0;
  std::uint64_t size_ = 0;
};

/// An entry for a key of two words. The value that is all zeros is marked by `used`.
template <typename Value>
struct KeyedEntry {
  std::uint64_t first = 0;
  std::uint64_t second = 0;
  Value value{};
  bool used = false;

  [[nodiscard]] std::uint64_t hash() const { return hash_words(first, second); }
  [[nodiscard]] bool same_key(const KeyedEntry& other) const {
    return first == other.first && second == other.second;
  }
  [[nodiscard]] bool empty() const { return !used; }
};

}  // namespace slpack::storage
