#pragma once

#include <cstdint>
#include <cstring>

#include "storage/paged_array.hpp"

namespace slpack::storage {

/// Slots for values of one type, in a PageFile. A freed slot holds the link to the next free one, so
/// the free list takes no memory. A reference is valid until the next call. For one thread.
template <typename T>
class PagedArena {
 public:
  /// Slots count from 0, in the order in which they were first used.
  enum class Id : std::uint64_t {};
  static_assert(sizeof(T) >= sizeof(Id));

  explicit PagedArena(Workspace& workspace, const PageOptions& options = {}) : slots_(workspace, options) {}

  /// Slots in use.
  [[nodiscard]] std::uint64_t live() const { return slots_.size() - free_count_; }
  /// Slots in use or free.
  [[nodiscard]] std::uint64_t slot_count() const { return slots_.size(); }
  /// How many times a slot has been taken.
  [[nodiscard]] std::uint64_t allocations() const { return slots_.size() + reuses_; }
  [[nodiscard]] PageCounters counters() const { return slots_.counters(); }
  [[nodiscard]] PageFile& file() { return slots_.file(); }

  /// Takes the slot that was freed last, or a new one if none is free.
  [[nodiscard]] Id allocate(T value) {
    if (free_count_ == 0) return append(value);
    const Id id = first_free_;
    T& slot = edit(id);
    std::memcpy(&first_free_, &slot, sizeof(Id));
    --free_count_;
    ++reuses_;
    slot = value;
    return id;
  }

  /// Takes a new slot, so that values appended one after another lie side by side.
  [[nodiscard]] Id append(T value) {
    slots_.push_back(value);
    return Id{slots_.size() - 1};
  }

  void free(Id id) {
    std::memcpy(static_cast<void*>(&edit(id)), &first_free_, sizeof(Id));
    first_free_ = id;
    ++free_count_;
  }

  [[nodiscard]] const T& view(Id id) { return slots_.view(static_cast<std::uint64_t>(id)); }
  [[nodiscard]] T& edit(Id id) { return slots_.edit(static_cast<std::uint64_t>(id)); }
  void will_read(Id id) const { slots_.will_read(static_cast<std::uint64_t>(id)); }

 private:
  PagedArray<T> slots_;
  Id first_free_{};
  std::uint64_t free_count_ = 0;
  std::uint64_t reuses_ = 0;
};

}  // namespace slpack::storage
