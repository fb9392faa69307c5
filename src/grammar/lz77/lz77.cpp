#include "grammar/lz77/lz77.hpp"

#include <algorithm>
#include <optional>

#include "grammar/lz77/block_scan.hpp"
#include "storage/lazy_array.hpp"
#include "storage/paged_array.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::lz77 {
namespace {

constexpr std::uint64_t kBytesPerLetterWhole = 13;
/// The block, its suffix array, and its scan at its largest.
constexpr std::uint64_t kBytesPerLetterInBlocks = 5 + BlockScan::kBytesPerLetter;

/// The longest repeats within one block.
///
/// For each position it keeps the nearest suffixes, in sorted order on either side, that start earlier. Along
/// the chain of either, the sources get earlier and the matches no longer, and every other source is beaten
/// by one on a chain. So the longest match without overlap is where a chain's matches stop reaching the
/// position.
class EarlierSuffixes {
 public:
  EarlierSuffixes(Bytes block, std::span<const std::int32_t> suffixes) : block_(block), links_(block.size()) {
    constexpr std::size_t kAhead = 16;
    std::int32_t top = kNone;
    for (std::size_t rank = 0; rank <= suffixes.size(); ++rank) {
      if (rank + kAhead < suffixes.size()) __builtin_prefetch(&links_[suffixes[rank + kAhead]], 1);
      const std::int32_t at = rank < suffixes.size() ? suffixes[rank] : kNone;
      for (; top > at; top = links_[top][0]) links_[top][1] = at;
      if (at != kNone) links_[at][0] = top;
      top = at;
    }
  }

  [[nodiscard]] Factor longest_at(std::size_t at) const {
    const Factor smaller = longest_on_chain(at, 0);
    const Factor greater = longest_on_chain(at, 1);
    return greater.length > smaller.length ||
                   (greater.length == smaller.length && greater.source < smaller.source)
               ? greater
               : smaller;
  }

 private:
  static constexpr std::int32_t kNone = -1;

  /// The match at `at` with `source`, which ends by `at`.
  [[nodiscard]] Factor match(std::int32_t source, std::size_t at, std::size_t limit = kMaxSortedText) const {
    if (source == kNone) return {};
    const auto from = static_cast<std::size_t>(source);
    limit = std::min({limit, at - from, block_.size() - at});
    return {from, symbols::common_prefix(block_.data(), 4 * from, block_.data(), 4 * at, 4 * limit) / 4};
  }

  [[nodiscard]] std::int32_t follow(std::int32_t source, std::size_t side, std::size_t steps) const {
    for (; steps != 0 && source != kNone; --steps) source = links_[source][side];
    return source;
  }

  [[nodiscard]] Factor longest_on_chain(std::size_t at, std::size_t side) const {
    // Gallops to the last source whose match reaches `at`; the next is the best of those that fall short.
    const auto reaches = [&](std::int32_t source) {
      return source != kNone && match(source, at).length == at - static_cast<std::size_t>(source);
    };
    auto last = static_cast<std::int32_t>(at);
    std::size_t steps = 1;
    for (; reaches(follow(last, side, steps)); steps *= 2) last = follow(last, side, steps);
    for (steps /= 2; steps != 0; steps /= 2) {
      if (const std::int32_t further = follow(last, side, steps); reaches(further)) last = further;
    }
    Factor best = match(follow(last, side, 1), at);
    if (best.length < at - static_cast<std::size_t>(last)) return match(last, at);

    // An earlier source of the same length is older grammar, which more factors share.
    constexpr int kMostSteps = 32;
    for (int i = 0; i < kMostSteps && best.length > 1; ++i) {
      const Factor earlier = match(links_[best.source][side], at, best.length);
      if (earlier.length < best.length) break;
      best = earlier;
    }
    return best;
  }

  Bytes block_;
  storage::LazyArray<std::array<std::int32_t, 2>> links_;
};

/// One factor of any length, by streaming the text before it through the Knuth-Morris-Pratt automaton of the
/// text after it. The automaton is built only as far as some match reaches.
Factor factor_by_streaming(TextFile text, std::uint64_t at, storage::Workspace& workspace,
                           std::uint64_t memory) {
  struct SuffixState {
    std::uint64_t border : 56;
    std::uint64_t next_letter : 8;
  };
  storage::PagedArray<SuffixState> states(workspace, {memory});
  const auto step = [&states](std::uint64_t state, std::uint8_t letter) -> std::uint64_t {
    for (;; state = states.view(state).border) {
      if (states.view(state).next_letter == letter) return state + 1;
      if (state == 0) return 0;
    }
  };
  TextWindow before(text);
  TextWindow after(text);
  states.push_back({0, after[at]});
  Factor best;
  for (std::uint64_t i = 0, state = 0; i < at; ++i) {
    state = step(state, before[i]);
    if (state <= best.length) continue;
    best = {i + 1 - state, state};
    if (at + state == text.size) break;
    const SuffixState last = states.get(state - 1);
    const std::uint64_t border = state == 1 ? 0 : step(last.border, last.next_letter);
    states.push_back({border & (~std::uint64_t{0} >> 8), after[at + state]});
  }
  return best;
}

/// Emits the factors that one block can settle, and returns how many letters they have.
std::uint64_t factorize_block(TextFile text, std::uint64_t start, std::size_t size,
                              const std::function<void(const Factor&)>& emit,
                              const std::function<void()>& tick) {
  const storage::LazyArray<std::uint8_t> block(size);
  text.file.read_at(FileOffset{start}, block);
  std::optional<BlockScan> outside;
  std::optional<EarlierSuffixes> inside;
  {
    const storage::LazyArray<std::int32_t> suffixes(size);
    sort_suffixes(block, suffixes);
    if (start != 0) outside.emplace(text, start, block, suffixes, tick);
    inside.emplace(block, suffixes);
  }
  for (std::size_t at = 0; at < size;) {
    Factor factor = inside->longest_at(at);
    factor.source += start;
    if (const Factor far = outside ? outside->longest_at(at) : Factor{}; far.length >= factor.length) {
      if (far.source + far.length <= start + at) {
        factor = far;
      } else if (far.length > factor.length) {
        return at;  // It overlaps, and hides the best that does not.
      }
    }
    if (at + factor.length == size && start + size != text.size) return at;
    emit(factor.length > 1 ? factor : Factor{block[at], 1});
    at += std::max<std::uint64_t>(factor.length, 1);
  }
  return size;
}

}  // namespace

void factorize(TextFile text, storage::Workspace& workspace, std::uint64_t memory,
               const std::function<void(const Factor&)>& emit,
               const std::function<void(std::uint64_t)>& progress) {
  // Each array is resident in whole steps, and the sorter has tables of its own.
  const std::uint64_t usable = memory - std::min(memory / 8, 4 * kMiB);
  const bool fits = text.size <= std::min(usable / kBytesPerLetterWhole, kMaxSortedText);
  const std::uint64_t block =
      fits ? text.size : std::clamp<std::uint64_t>(usable / kBytesPerLetterInBlocks, 2, kMaxSortedText);
  for (std::uint64_t start = 0; start < text.size;) {
    const auto tick = [&] {
      if (progress) progress(start);
    };
    const std::uint64_t size = std::min(block, text.size - start);
    std::uint64_t settled = 0;
    {
      const storage::Reservation reservation(workspace.budget, fits ? size * kBytesPerLetterWhole : memory,
                                             "suffix sorting");
      settled = factorize_block(text, start, size, emit, tick);
    }
    start += settled;
    // A block that got stuck early would get stuck at the same factor again.
    if (settled < size && settled <= size / 2) {
      Factor factor = factor_by_streaming(text, start, workspace, memory / 2);
      if (factor.length <= 1) factor = {TextWindow(text)[start], 1};
      emit(factor);
      start += factor.length;
    }
    tick();
  }
}

}  // namespace slpack::lz77
