#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <string>

#include "slpack/error.hpp"
#include "storage/page_file.hpp"

namespace slpack::storage {

/// Slots for values of one type, in a PageFile. A freed slot holds the link to the next free one, so
/// the free list takes no memory. A reference is valid until the next call. For one thread; others reach the
/// same slots through branches of it.
template <typename T>
class PagedArena {
 public:
  /// Slots count from 0, in the order in which their pages were added.
  enum class Id : std::uint64_t {};
  static_assert(sizeof(T) >= sizeof(Id) && std::has_single_bit(sizeof(T)));

  explicit PagedArena(Workspace& workspace, const PageOptions& options = {})
      : PagedArena(std::make_shared<SharedSlots>(workspace, options)) {
    if (options.page_size < sizeof(T)) {
      throw Error("the page size must be at least " + std::to_string(sizeof(T)) + " bytes, not " +
                  std::to_string(options.page_size));
    }
  }
  ~PagedArena() {
    shared_->allocations += allocations_;
    shared_->frees += frees_;
  }

  /// The same slots for another thread, which has its own free list and fills pages of its own.
  [[nodiscard]] PagedArena branch() const { return PagedArena(shared_); }

  /// How many times a slot has been taken, and how many are in use. A branch counts once it has gone.
  [[nodiscard]] std::uint64_t allocations() const { return shared_->allocations + allocations_; }
  [[nodiscard]] std::uint64_t live() const { return allocations() - shared_->frees - frees_; }
  /// Above every id.
  [[nodiscard]] std::uint64_t slot_count() const {
    const std::uint64_t end = file().page_count() << slot_bits_;
    return end == page_end_ ? next_ : end;
  }
  [[nodiscard]] PageCounters counters() const {
    cursor_.report_hits();
    return file().counters();
  }
  [[nodiscard]] PageFile& file() const { return shared_->file; }

  /// Takes the slot that was freed last, or a new one if none is free.
  [[nodiscard]] Id allocate(T value) {
    if (first_free_ == kNone) return append(value);
    T& slot = edit(first_free_);
    const Id id = first_free_;
    std::memcpy(&first_free_, &slot, sizeof(Id));
    ++allocations_;
    slot = value;
    return id;
  }

  /// Takes a new slot, so that values appended one after another lie side by side.
  [[nodiscard]] Id append(T value) {
    if (next_ == page_end_) add_page();
    edit(Id{next_}) = value;
    ++allocations_;
    return Id{next_++};
  }

  void free(Id id) {
    std::memcpy(static_cast<void*>(&edit(id)), &first_free_, sizeof(Id));
    first_free_ = id;
    ++frees_;
  }

  [[nodiscard]] const T& view(Id id) {
    return reinterpret_cast<const T*>(cursor_.read(page_of(id)))[slot_of(id)];
  }
  [[nodiscard]] T& edit(Id id) { return reinterpret_cast<T*>(cursor_.write(page_of(id)))[slot_of(id)]; }
  void will_read(Id id) const { cursor_.will_read(page_of(id), slot_of(id) * sizeof(T)); }

 private:
  static constexpr Id kNone{~std::uint64_t{0}};

  struct SharedSlots {
    SharedSlots(Workspace& workspace, const PageOptions& options) : file(workspace, options) {}

    PageFile file;
    std::mutex adding;
    std::atomic<std::uint64_t> allocations = 0;
    std::atomic<std::uint64_t> frees = 0;
  };

  explicit PagedArena(std::shared_ptr<SharedSlots> shared) : shared_(std::move(shared)) {}

  [[nodiscard]] std::uint64_t page_of(Id id) const { return static_cast<std::uint64_t>(id) >> slot_bits_; }
  [[nodiscard]] std::uint64_t slot_of(Id id) const {
    return static_cast<std::uint64_t>(id) & (per_page_ - 1);
  }

  void add_page() {
    const std::lock_guard lock(shared_->adding);
    cursor_.add_page();
    page_end_ = file().page_count() << slot_bits_;
    next_ = page_end_ - per_page_;
  }

  const std::shared_ptr<SharedSlots> shared_;
  PageCursor cursor_{file()};
  const std::uint64_t per_page_ = file().page_size() / sizeof(T);
  const int slot_bits_ = std::countr_zero(per_page_);
  /// The slots that have never been used, in the page that it added last.
  std::uint64_t next_ = 0;
  std::uint64_t page_end_ = 0;
  Id first_free_ = kNone;
  std::uint64_t allocations_ = 0;
  std::uint64_t frees_ = 0;
};

}  // namespace slpack::storage
