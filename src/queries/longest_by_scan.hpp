#pragma once

// Longest substrings of texts that are spelled out. All are exact, and draw their arrays from the budget. A
// text that does not fit goes by overlapping parts, and an answer too long for their overlap is left to
// scan_long_matches.

#include <algorithm>

#include "queries/finding.hpp"
#include "queries/readable_text.hpp"
#include "queries/work.hpp"
#include "storage/lazy_array.hpp"
#include "util/units.hpp"

namespace slpack::queries {

/// An array with its room in the budget.
template <typename T>
struct BudgetedArray {
  BudgetedArray(storage::MemoryBudget& budget, std::uint64_t size)
      : room(budget, size * sizeof(T), "a scan"), values(size) {}

  storage::Reservation room;
  storage::LazyArray<T> values;
};

/// Blocks of equal size, of at most `room` letters, in which each substring of up to `overlap` letters lies
/// whole.
struct OverlappingBlocks {
  OverlappingBlocks(std::uint64_t length, std::uint64_t room)
      : overlap(length <= room ? 0 : room / 4),
        count(divide_up(length - overlap, room - overlap)),
        stride(divide_up(length - overlap, count)),
        length_(length) {}

  [[nodiscard]] std::uint64_t size(std::uint64_t index) const {
    return std::min(stride + overlap, length_ - std::min(length_, index * stride));
  }
  /// Whether a match this long may be part of one that no block holds.
  [[nodiscard]] bool may_cut(std::uint64_t match) const { return count > 1 && match > overlap; }

  const std::uint64_t overlap;
  const std::uint64_t count;
  const std::uint64_t stride;

 private:
  const std::uint64_t length_;
};

/// By a suffix array of both texts, or of each pair of their parts, at 5.125 bytes a letter.
Finding scan_for_common(const ReadableText& a, const ReadableText& b, storage::MemoryBudget& budget,
                        Work& work);

/// By Manacher's method, in a window that grows until it is twice as long as the answer, at 5 bytes a letter.
/// It leaves a quarter of the budget for reading.
Finding scan_for_palindrome(const ReadableText& text, const Partners& partners, storage::MemoryBudget& budget,
                            Work& work, std::uint64_t first_window = kMiB);

/// By Main and Lorentz's halving, in O(N log N) steps and 5 bytes a letter.
Finding scan_for_square(const ReadableText& text, storage::MemoryBudget& budget, Work& work);

}  // namespace slpack::queries
