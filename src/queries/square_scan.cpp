#include <algorithm>
#include <iterator>

#include "queries/long_matches.hpp"
#include "queries/longest_by_scan.hpp"

namespace slpack::queries {
namespace {

/// Calls `visit` with each offset of `text` from `from` to `to`, and how many of the first `size` letters of
/// `pattern` follow there. The text ends where the pattern does. `overlaps` is the same for the pattern
/// against itself, and is read only below the current offset, so `visit` may be filling it.
template <typename Letters, typename Visit>
void match_prefixes(Letters pattern, std::size_t size, const std::uint32_t* overlaps, Letters text,
                    std::size_t from, std::size_t to, const Visit& visit) {
  const auto text_size = static_cast<std::size_t>(pattern - text) + size;
  // The match that reaches furthest.
  std::size_t begin = 0;
  std::size_t end = 0;
  for (std::size_t at = from; at < to; ++at) {
    std::size_t same = at < end ? std::min<std::size_t>(overlaps[at - begin], end - at) : 0;
    if (at + same >= end) {
      const std::size_t most = std::min(size, text_size - at);
      while (same < most && pattern[same] == text[at + same]) ++same;
      begin = at;
      end = at + same;
    }
    visit(at, same);
  }
}

class SquareScanner {
 public:
  /// It may miss squares of under `shortest` letters.
  SquareScanner(Bytes text, std::span<std::uint32_t> overlaps, std::uint64_t shortest, Work& work)
      : text_(text.data()),
        overlaps_(overlaps.data()),
        shortest_(std::max<std::uint64_t>(shortest, 2)),
        work_(work) {}

  /// Looks for the squares that touch the middle of a range, and then in each half.
  void scan(std::size_t begin, std::size_t end) {
    if (end - begin < std::max(shortest_, best_.length)) return;
    const std::size_t middle = begin + (end - begin) / 2;
    scan_across(begin, middle, end);
    work_.add((end - begin) / kLettersInStep + 1);
    scan(begin, middle);
    scan(middle, end);
  }

  [[nodiscard]] Finding best() const { return best_; }

 private:
  /// A square with halves of p letters pairs the middle with the place p before it or p after it. The letters
  /// that agree before those two places and after them then come to p or more.
  void scan_across(std::size_t begin, std::size_t middle, std::size_t end) {
    const std::size_t left = middle - begin;
    const std::size_t right = end - middle;
    const std::uint8_t* const forwards = text_ + middle;
    const std::reverse_iterator backwards(forwards);
    std::uint32_t* const before = overlaps_;
    std::uint32_t* const after = overlaps_ + left + 1;
    const auto fill = [](auto letters, std::size_t size, std::uint32_t* overlaps) {
      match_prefixes(
          letters, size, overlaps, letters, 1, size + 1,
          [overlaps](std::size_t at, std::size_t same) { overlaps[at] = static_cast<std::uint32_t>(same); });
    };
    fill(backwards, left, before);
    fill(forwards, right, after);
    match_prefixes(forwards, right, after, text_ + begin, 0, left, [&](std::size_t at, std::size_t same) {
      const std::size_t half = left - at;
      if (before[half] + same >= half) best_.improve({2 * half, middle - half - before[half]});
    });
    match_prefixes(backwards, left, before, std::reverse_iterator(text_ + end), 0, right,
                   [&](std::size_t at, std::size_t same) {
                     const std::size_t half = right - at;
                     if (same + after[half] >= half) best_.improve({2 * half, middle - same});
                   });
  }

  const std::uint8_t* text_;
  std::uint32_t* overlaps_;
  std::uint64_t shortest_;
  Work& work_;
  Finding best_;
};

}  // namespace

Finding scan_for_square(const ReadableText& text, storage::MemoryBudget& budget, Work& work) {
  constexpr std::uint64_t kBytesPerLetter = 5;
  constexpr std::uint64_t kLongestWindow = std::uint64_t{1} << 32;
  // The arrays of overlaps have this many entries more than there are letters.
  constexpr std::uint64_t kEnds = 2;
  if (text.length < 2) return {};
  const std::uint64_t window =
      std::clamp(budget.available() / kBytesPerLetter, 2 * kEnds, kLongestWindow) - kEnds;
  const OverlappingBlocks blocks(text.length, window);
  Finding best;
  for (std::uint64_t i = 0; i < blocks.count; ++i) {
    BudgetedArray<std::uint8_t> letters(budget, blocks.size(i));
    text.read(i * blocks.stride, letters.values);
    BudgetedArray<std::uint32_t> overlaps(budget, blocks.size(i) + kEnds);
    SquareScanner scanner(letters.values, overlaps.values, best.length, work);
    scanner.scan(0, blocks.size(i));
    best.improve(scanner.best().moved(i * blocks.stride));
  }
  if (blocks.count == 1) return best;
  // A long square need not hold a short one, so they are sought whatever was found.
  scan_long_matches(text, text, std::max(blocks.overlap / 2 + 1, best.length / 2), work,
                    [&](const Finding& match) {
                      best.improve(square_of(match));
                      return best.length / 2;
                    });
  return best;
}

}  // namespace slpack::queries
