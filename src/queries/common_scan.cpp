#include <algorithm>

#include "grammar/lz77/suffix_array.hpp"
#include "queries/long_matches.hpp"
#include "queries/longest_by_scan.hpp"

namespace slpack::queries {
namespace {

/// The sorted suffixes of two texts, joined without a separator, since every byte may be a letter.
class JointSuffixes {
 public:
  /// What a suffix shares with the one before it in order is kept for one place in this many.
  static constexpr std::size_t kSampling = 32;

  static std::uint64_t letters_that_fit(std::uint64_t bytes) {
    constexpr std::uint64_t kBytesPerSample = 5 * kSampling + 4;
    return std::min(lz77::kMaxSortedText,
                    (std::max<std::uint64_t>(bytes / kBytesPerSample, 1) - 1) * kSampling);
  }

  /// The second text starts at `split`.
  JointSuffixes(Bytes text, std::size_t split, storage::MemoryBudget& budget)
      : text_(text),
        split_(split),
        order_(budget, text.size()),
        samples_(budget, text.size() / kSampling + 2) {
    lz77::sort_suffixes(text, order_.values);
    auto previous = static_cast<std::int32_t>(text.size());
    for (const std::int32_t at : order_.values) {
      if (at % kSampling == 0) samples_.values[at / kSampling] = previous;
      previous = at;
    }
    std::size_t shared = 0;
    for (std::size_t at = 0; at < text.size(); at += kSampling) {
      std::int32_t& sample = samples_.values[at / kSampling];
      shared = compare(at, sample, shared - std::min(shared, kSampling));
      sample = static_cast<std::int32_t>(shared);
    }
  }

  /// The length of the longest common substring, if that is at least `least`; or else some lower number.
  [[nodiscard]] std::size_t longest(std::size_t least) const {
    std::size_t best = 0;
    // The most that the current suffix shares with an earlier one of each text.
    std::array<std::size_t, 2> shared{};
    for (std::size_t rank = 0; rank < text_.size(); ++rank) {
      const std::size_t step = shared_with_previous(rank, std::max(least, best + 1));
      for (std::size_t& most : shared) most = std::min(most, step);
      const std::size_t at = order_.values[rank];
      const std::size_t side = at < split_ ? 0 : 1;
      best = std::max(best, std::min(shared[1 - side], letters_left(at)));
      shared[side] = std::max(shared[side], letters_left(at));
    }
    return best;
  }

  [[nodiscard]] Finding leftmost(std::size_t length) const {
    Finding best;
    // In each text, among the suffixes that start with the same `length` letters as the current one.
    std::array<std::size_t, 2> first{};
    for (std::size_t rank = 0; rank < text_.size(); ++rank) {
      if (shared_with_previous(rank, length) < length) first.fill(text_.size());
      const std::size_t at = order_.values[rank];
      if (letters_left(at) < length) continue;
      std::size_t& own = first[at < split_ ? 0 : 1];
      own = std::min(own, at);
      if (std::max(first[0], first[1]) < text_.size()) best.improve({length, first[0], first[1] - split_});
    }
    return best;
  }

 private:
  [[nodiscard]] std::size_t letters_left(std::size_t at) const {
    return (at < split_ ? split_ : text_.size()) - at;
  }

  [[nodiscard]] std::size_t compare(std::size_t a, std::size_t b, std::size_t known) const {
    while (std::max(a, b) + known < text_.size() && text_[a + known] == text_[b + known]) ++known;
    return known;
  }

  /// May be 0 if it is below `least`. From one place to the next it falls by at most one, so the samples on
  /// either side bound it, and most suffixes need no look at the text.
  [[nodiscard]] std::size_t shared_with_previous(std::size_t rank, std::size_t least) const {
    const std::size_t at = order_.values[rank];
    if (rank == 0 || samples_.values[at / kSampling + 1] + (kSampling - at % kSampling) < least) return 0;
    const std::size_t before = samples_.values[at / kSampling];
    return compare(at, order_.values[rank - 1], before - std::min(before, at % kSampling));
  }

  Bytes text_;
  std::size_t split_;
  BudgetedArray<std::int32_t> order_;
  BudgetedArray<std::int32_t> samples_;
};

}  // namespace

Finding scan_for_common(const ReadableText& a, const ReadableText& b, storage::MemoryBudget& budget,
                        Work& work) {
  if (a.length == 0 || b.length == 0) return {};
  const std::uint64_t room = std::max<std::uint64_t>(JointSuffixes::letters_that_fit(budget.available()), 2);
  const OverlappingBlocks ours(a.length, room - std::min(b.length, room / 2));
  const OverlappingBlocks theirs(b.length, room - ours.size(0));
  work.expect(static_cast<double>(ours.count) * static_cast<double>(theirs.count) *
              static_cast<double>(ours.size(0) + theirs.size(0)));
  Finding best;
  const auto may_be_cut = [&] { return ours.may_cut(best.length) || theirs.may_cut(best.length); };
  for (std::uint64_t i = 0; i < ours.count && !may_be_cut(); ++i) {
    for (std::uint64_t j = 0; j < theirs.count && !may_be_cut(); ++j) {
      BudgetedArray<std::uint8_t> text(budget, ours.size(i) + theirs.size(j));
      a.read(i * ours.stride, text.values.first(ours.size(i)));
      b.read(j * theirs.stride, text.values.last(theirs.size(j)));
      const JointSuffixes suffixes(text.values, ours.size(i), budget);
      if (const std::uint64_t length = suffixes.longest(best.length); length != 0 && length >= best.length)
        best.improve(suffixes.leftmost(length).moved(i * ours.stride, j * theirs.stride));
      work.add(text.values.size());
    }
  }
  if (!may_be_cut()) return best;
  scan_long_matches(a, b, best.length, work, [&](const Finding& match) {
    best.improve(match);
    return best.length;
  });
  return best;
}

}  // namespace slpack::queries
