#include <algorithm>

#include "queries/long_matches.hpp"
#include "queries/longest_by_scan.hpp"

namespace slpack::queries {
namespace {

/// Of the palindromes that have `middle` letters, 0 or 1, between their arms. One inside another has the arms
/// of its mirror image, as far as the outer one goes.
Finding longest_with_middle(Bytes text, const Partners& partners, std::size_t middle,
                            std::span<std::uint32_t> arms) {
  Finding best;
  // Of the palindrome that reaches furthest.
  std::size_t centre = 0;
  std::size_t end = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (middle != 0 && partners[text[at]] != text[at]) continue;
    const std::size_t after = at + middle;
    std::size_t arm = after < end ? std::min<std::size_t>(arms[2 * centre - at], end - after) : 0;
    while (arm < at && after + arm < text.size() && partners[text[at - arm - 1]] == text[after + arm]) ++arm;
    arms[at] = static_cast<std::uint32_t>(arm);
    if (after + arm > end) {
      centre = at;
      end = after + arm;
    }
    if (2 * arm + middle > best.length) best = {2 * arm + middle, at - arm};
  }
  return best;
}

/// A palindrome that lies in no window has a middle part, of at least half a window, that does.
bool may_be_part(const Finding& found, std::uint64_t window, std::uint64_t length) {
  return window < length && found.length >= window / 2;
}

/// Stops at one that may be part of a longer one.
Finding longest_in_windows(const ReadableText& text, const Partners& partners, std::uint64_t window,
                           storage::MemoryBudget& budget, Work& work) {
  BudgetedArray<std::uint8_t> letters(budget, window);
  BudgetedArray<std::uint32_t> arms(budget, window);
  Finding best;
  for (std::uint64_t from = 0;; from += window / 2) {
    const MutableBytes part = letters.values.first(std::min(window, text.length - from));
    text.read(from, part);
    for (const std::size_t middle : {0, 1})
      best.improve(longest_with_middle(part, partners, middle, arms.values).moved(from));
    work.add(part.size() / 4);
    if (may_be_part(best, window, text.length) || from + part.size() == text.length) return best;
  }
}

}  // namespace

Finding scan_for_palindrome(const ReadableText& text, const Partners& partners, storage::MemoryBudget& budget,
                            Work& work, std::uint64_t first_window) {
  constexpr std::uint64_t kBytesPerLetter = 5;
  constexpr std::uint64_t kLongestWindow = std::uint64_t{1} << 32;
  constexpr std::uint64_t kGrowth = 8;
  if (text.length == 0) return {};
  const std::uint64_t room = budget.available() - std::min(budget.available(), budget.total() / 4);
  const std::uint64_t most =
      std::min({text.length, std::max<std::uint64_t>(room / kBytesPerLetter, 2), kLongestWindow});
  Finding best;
  for (std::uint64_t window = 0; window < most;) {
    window = std::min(std::max(first_window, kGrowth * window), most);
    best = longest_in_windows(text, partners, window, budget, work);
    if (!may_be_part(best, window, text.length)) return best;
  }
  const ReadableText mirror_image{text.length, [&](std::uint64_t from, MutableBytes letters) {
                                    text.read(text.length - from - letters.size(), letters);
                                    std::ranges::reverse(letters);
                                    for (std::uint8_t& letter : letters) letter = partners[letter];
                                  }};
  scan_long_matches(text, mirror_image, best.length, work, [&](const Finding& match) {
    best.improve(palindrome_of(match, text.length));
    return best.length;
  });
  return best;
}

}  // namespace slpack::queries
