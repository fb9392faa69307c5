#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>

#include "slpack/error.hpp"
#include "storage/page_file.hpp"

namespace slpack::storage {

/// A growable array in a PageFile of its own. No element straddles two pages. An index must be below
/// size(), and a reference or span is valid until the next call. For one thread.
template <typename T>
class PagedArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit PagedArray(Workspace& workspace, const PageOptions& options = {})
      : file_(workspace, options), cursor_(file_), per_page_(options.page_size / sizeof(T)) {
    if (per_page_ == 0) {
      throw Error("the page size must be at least " + std::to_string(sizeof(T)) + " bytes, not " +
                  std::to_string(options.page_size));
    }
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Other threads may read, through cursors of their own, the elements that no longer change.
  [[nodiscard]] PageFile& file() { return file_; }

  void push_back(T value) {
    const Place place = place_of(size_);
    std::uint8_t* page = page_to_append(place);
    reinterpret_cast<T*>(page)[place.slot] = value;
    ++size_;
  }

  void append(std::span<const T> values) {
    while (!values.empty()) {
      const Place place = place_of(size_);
      std::uint8_t* page = page_to_append(place);
      const std::size_t count = std::min(values.size(), per_page_ - place.slot);
      std::copy_n(values.begin(), count, reinterpret_cast<T*>(page) + place.slot);
      values = values.subspan(count);
      size_ += count;
    }
  }

  T pop_back() { return view(--size_); }
  void clear() { size_ = 0; }

  /// Adds copies of `value` up to that size.
  void grow_to(std::uint64_t size, T value = {}) {
    while (size_ < size) {
      const Place place = place_of(size_);
      const std::uint64_t count = std::min(size - size_, per_page_ - place.slot);
      std::fill_n(reinterpret_cast<T*>(page_to_append(place)) + place.slot, count, value);
      size_ += count;
    }
  }

  /// Fills `values` with the elements from `index` on, as far as there are any. Returns their count.
  std::size_t read(std::uint64_t index, std::span<T> values) {
    std::size_t done = 0;
    while (done < values.size() && index + done < size_) {
      const std::span<const T> run = run_at(index + done);
      const std::size_t count = std::min(run.size(), values.size() - done);
      std::copy_n(run.begin(), count, values.begin() + static_cast<std::ptrdiff_t>(done));
      done += count;
    }
    return done;
  }

  [[nodiscard]] T get(std::uint64_t index) { return view(index); }
  void set(std::uint64_t index, T value) { edit(index) = value; }

  [[nodiscard]] const T& view(std::uint64_t index) {
    const Place place = place_of(index);
    return reinterpret_cast<const T*>(cursor_.read(place.page))[place.slot];
  }
  [[nodiscard]] T& edit(std::uint64_t index) {
    const Place place = place_of(index);
    return reinterpret_cast<T*>(cursor_.write(place.page))[place.slot];
  }

  /// The elements from `index` to the end of their page or of the array. Empty at size().
  [[nodiscard]] std::span<const T> run_at(std::uint64_t index) {
    if (index >= size_) return {};
    return {&view(index), std::min(per_page_ - place_of(index).slot, size_ - index)};
  }

  /// The index of the first element for which `is_before` is false. Those for which it is true come first.
  template <typename Predicate>
  [[nodiscard]] std::uint64_t partition_point(const Predicate& is_before) {
    std::uint64_t low = 0;
    for (std::uint64_t high = size_; low < high;) {
      const std::uint64_t middle = low + (high - low) / 2;
      if (is_before(view(middle))) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /// As PageCursor::will_read.
  void will_read(std::uint64_t index) const {
    const Place place = place_of(index);
    cursor_.will_read(place.page, place.slot * sizeof(T));
  }

 private:
  struct Place {
    std::uint64_t page;
    std::uint64_t slot;
  };

  [[nodiscard]] Place place_of(std::uint64_t index) const {
    if constexpr (std::has_single_bit(sizeof(T))) {
      return {index >> slot_bits_, index & (per_page_ - 1)};
    } else {
      return {index / per_page_, index % per_page_};
    }
  }

  std::uint8_t* page_to_append(Place place) {
    return place.page == file_.page_count() ? cursor_.add_page() : cursor_.write(place.page);
  }

  PageFile file_;
  PageCursor cursor_;
  const std::uint64_t per_page_;
  const int slot_bits_ = std::countr_zero(per_page_);
  std::uint64_t size_ = 0;
};

}  // namespace slpack::storage
