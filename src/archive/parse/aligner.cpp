#include "archive/parse/aligner.hpp"

#include <algorithm>
#include <bit>

#include "archive/parse/prices.hpp"
#include "text/symbols/shifted_runs.hpp"

namespace slpack::parse {
namespace {

/// In bases. A longer indel is left to the index.
constexpr std::int64_t kMaxIndel = symbols::kMostShift;
/// Most matches are short and a read costs by the leaves it crosses, so reads start with a window and grow by
/// this factor, up to this many bases.
constexpr std::int64_t kReadGrowth = 2;
constexpr std::int64_t kSecondRead = 256;
constexpr std::int64_t kLongestRead = 16 * kKiB;

// The matching bases in a row that pay for a copy on the same diagonal: after at most one literal, and after
// more. Off the diagonal, 32 shifts are tried, so that shorter matches turn up by chance.
constexpr int kPayingAfterOne = 5;
constexpr int kPayingAfterMore = 7;
constexpr int kPayingAfterIndel = symbols::kShiftedRun;
/// After at most so many substitutions, a match of so many bases is taken without looking for an indel.
constexpr int kPlainSubstitutions = 2;
constexpr int kPlainMatch = 12;

/// Marks where at least kLength matching bases start.
template <int kLength>
std::uint64_t runs_of(std::uint64_t mismatches) {
  if constexpr (kLength == 1) {
    return ~mismatches;
  } else {
    const std::uint64_t halves = runs_of<(kLength + 1) / 2>(mismatches);
    return halves & (halves >> (kLength / 2));
  }
}

struct Streak {
  int begin = 0;
  int end = 0;
};

Streak first_run(std::uint64_t starts, std::uint64_t mismatches) {
  const int begin = std::countr_zero(starts);
  return {begin, std::countr_zero(mismatches & bits_from(begin))};
}

/// Where a copy on the same diagonal would pay for itself.
std::uint64_t paying_runs(std::uint64_t mismatches) {
  constexpr std::uint64_t kAfterAtMostOne = 0b11;
  const std::uint64_t starts = runs_of<kPayingAfterOne>(mismatches);
  return (starts & (starts >> (kPayingAfterMore - kPayingAfterOne))) | (starts & kAfterAtMostOne);
}

std::uint64_t after(std::uint64_t mismatches, int end) {
  return end >= kBitWindow ? ~std::uint64_t{0} : ~(~mismatches >> end);
}

}  // namespace

float worth_of_going_on(std::uint64_t mismatches, float rate) {
  float total = 0;
  float best = 0;
  for (std::uint64_t starts = paying_runs(mismatches); starts != 0; starts = paying_runs(mismatches)) {
    const Streak run = first_run(starts, mismatches);
    total += rate * static_cast<float>(run.end) - price::literals(run.begin) -
             (run.begin <= 1 ? price::kCopyAfterOneLiteral : price::kCopyAfterMoreLiterals);
    best = std::max(best, total);
    mismatches = after(mismatches, run.end);
  }
  return best;
}

Aligner::Aligner() : source_(kLongestRead / 4 + kBitWindow) {}

void Aligner::start(const EarlierText& earlier, const symbols::Block& block,
                    const symbols::HiddenBases& hidden) {
  earlier_ = earlier;
  earlier_end_ = place_of(earlier.end());
  const bool is_new =
      block_.packed != block.packed || block_.start != block.start || block_.size != block.size;
  block_ = block;
  writable_ = hidden.packed;
  hidden_.start(block, hidden.mask);
  if (!is_new) return;
  other_strand_.grow_to(symbols::packed_size(symbols::Alphabet::kBases, block.size));
  symbols::copy_bases(block.packed, 0, block.size, true, other_strand_.data(), 0);
}

std::int64_t Aligner::room_at(std::int64_t place) const {
  const std::int64_t position = place < 0 ? -1 - place : place;
  const bool is_past_gap = position >= unbroken_from();
  const std::int64_t begin = is_past_gap ? unbroken_from() : 0;
  const std::int64_t end = is_past_gap ? place_of(block_.end()) : earlier_end_;
  if (position >= end) return 0;
  return place < 0 ? position + 1 - begin : end - position;
}

Aligner::View Aligner::source_at(std::int64_t place, std::int64_t count) {
  const std::int64_t start = place_of(block_.start);
  const bool reversed = place < 0;
  const std::int64_t from = reversed ? -place - count : place;
  if (from >= start) return target_at(place);
  const TextPosition position{static_cast<std::uint64_t>(from)};
  const grammar::TextInPlace text = earlier_.history->in_place(from);
  if (from + count <= text.end && !reversed) return {text.packed, from - text.origin};
  if (from + count <= text.end) {
    symbols::copy_bases(text.packed, from - text.origin, count, true, source_.data(), 0);
  } else {
    const std::int64_t old = std::min(start - from, count);
    earlier_.read(position, old, reversed, source_.data(), reversed ? count - old : 0);
    symbols::copy_bases(block_.packed, 0, count - old, reversed, source_.data(), reversed ? 0 : old);
  }
  return {source_.data(), 0};
}

Aligner::Agreement Aligner::equal_in_place(std::int64_t place, Diagonal diagonal, std::int64_t limit) const {
  std::int64_t done = 0;
  while (done != limit) {
    const std::int64_t source = place + done + diagonal;
    const std::int64_t position = source < 0 ? -1 - source : source;
    const grammar::TextInPlace text = earlier_.history->in_place(position);
    if (text.packed == nullptr) break;
    const std::int64_t offset = position - text.origin;
    const std::int64_t count =
        std::min(limit - done, source < 0 ? position + 1 - text.begin : text.end - position);
    // Forwards on the source's other strand is backwards on this one, against the target's other strand.
    const View target = target_at(source < 0 ? -1 - place - done : place + done);
    const auto same = static_cast<std::int64_t>(
        source < 0 ? symbols::common_suffix(text.packed, offset + 1, target.packed, target.at + 1, count)
                   : symbols::common_prefix(text.packed, offset, target.packed, target.at, count));
    done += same;
    if (same != count) return {done, true};
  }
  return {done, false};
}

void Aligner::fill_hidden(const Copy& copy) {
  const auto stop = static_cast<std::int64_t>(copy.end().value);
  for (HiddenRun run = hidden_.next_run(static_cast<std::int64_t>(copy.target.value), stop);
       run.length() != 0; run = hidden_.next_run(run.end, stop)) {
    for (std::int64_t at = run.begin; at < run.end; at += kLongestRead) {
      const std::int64_t count = std::min(kLongestRead, run.end - at);
      const View source = source_at(at + copy.diagonal, count);
      symbols::copy_bases(source.packed, source.at, count, false, writable_, at - block_.start.value);
      symbols::copy_bases(block_.packed, at - block_.start.value, count, true, other_strand_.data(),
                          target_at(-at - count).at);
    }
  }
}

Aligner::Extension Aligner::extend(std::int64_t place, std::int64_t stop, Diagonal diagonal) {
  const std::int64_t limit = std::min(stop - place, room_at(place + diagonal));
  std::int64_t step = kBitWindow;
  for (std::int64_t done = 0; done < limit;
       done += step, step = std::clamp(kReadGrowth * step, kSecondRead, kLongestRead)) {
    const Agreement equal = equal_in_place(place + done, diagonal, limit - done);
    done += equal.length;
    if (done == limit) break;
    if (equal.has_met_mismatch) {
      const std::uint64_t hidden = hidden_.window_at(place + done);
      if ((hidden & 1) == 0) {
        const std::int64_t count = std::min(kBitWindow, limit - done);
        const View source = source_at(place + done + diagonal, count);
        const View target = target_at(place + done);
        return {done, (mismatches_of(source.packed, source.at, target.packed, target.at) & ~hidden) |
                          bits_from(count)};
      }
    }
    const std::int64_t count = std::min(step + kBitWindow, limit - done);
    const View source = source_at(place + done + diagonal, count);
    const View target = target_at(place + done);
    const std::int64_t most = std::min(step, count);
    std::int64_t same = 0;
    for (std::int64_t hidden = 1; hidden != 0 && same < most; same = std::min(most, same + hidden)) {
      same += static_cast<std::int64_t>(symbols::common_prefix(source.packed, source.at + same, target.packed,
                                                               target.at + same, most - same));
      hidden = same < most ? std::countr_one(hidden_.window_at(place + done + same)) : 0;
    }
    if (same == count && same < step) return {limit, ~std::uint64_t{0}};
    if (same < step) {
      const std::uint64_t differ =
          mismatches_of(source.packed, source.at + same, target.packed, target.at + same);
      return {done + same, (differ & ~hidden_.window_at(place + done + same)) | bits_from(count - same)};
    }
  }
  return {std::max<std::int64_t>(limit, 0), ~std::uint64_t{0}};
}

std::optional<Aligner::Resumption> Aligner::resume(std::int64_t place, std::int64_t stop, Diagonal diagonal,
                                                   bool indels) {
  const std::int64_t count = std::min({kBitWindow, stop - place, room_at(place + diagonal)});
  if (count <= 0) return std::nullopt;
  indels = indels && room_at(place + diagonal - kMaxIndel) >= kBitWindow + 2 * kMaxIndel;
  const std::int64_t margin = indels ? kMaxIndel : 0;
  const View source = source_at(place + diagonal - margin, indels ? kBitWindow + 2 * margin : count);
  const View target = target_at(place);

  const std::uint64_t known = ~hidden_.window_at(place);
  std::uint64_t mismatches =
      (mismatches_of(source.packed, source.at + margin, target.packed, target.at) & known) | bits_from(count);
  const std::uint64_t starts = paying_runs(mismatches);
  Streak run = starts != 0 ? first_run(starts, mismatches) : Streak{};
  std::int64_t shift = 0;

  const bool is_plain_substitution = run.begin <= kPlainSubstitutions && run.end - run.begin >= kPlainMatch;
  if (indels && !is_plain_substitution &&
      (~known != 0 || symbols::has_shifted_run(source.packed, source.at, target.packed, target.at))) {
    const Planes wanted(target.packed, target.at, kBitWindow);
    const Planes around(source.packed, source.at, kBitWindow + 2 * kMaxIndel);
    const Streak unshifted = run;
    float best = worth_of_going_on(mismatches, price::kLiteral);
    for (std::int64_t tried = -kMaxIndel; tried <= kMaxIndel; ++tried) {
      const auto differ = (static_cast<std::uint64_t>(((around.low >> (kMaxIndel + tried)) ^ wanted.low) |
                                                      ((around.high >> (kMaxIndel + tried)) ^ wanted.high)) &
                           known) |
                          bits_from(count);
      const std::uint64_t shifted_starts = runs_of<kPayingAfterIndel>(differ);
      if (shifted_starts == 0 || tried == 0) continue;
      const Streak shifted = first_run(shifted_starts, differ);
      // A match that the unshifted one does not get in the way of will be found next.
      if (starts != 0 && unshifted.end <= shifted.begin + 1) continue;
      const bool is_clean = shifted.begin == std::max<std::int64_t>(0, -tried);
      const float cost = price::kCopyAfterMoreLiterals +
                         (is_clean ? price::kCleanIndel : price::kMixedIndel) +
                         price::kIndelDigit * price::digits(tried);
      const float worth = price::literals(shifted.end - shifted.begin) - cost +
                          worth_of_going_on(after(differ, shifted.end), price::kLiteral);
      if (worth > best) {
        best = worth;
        run = shifted;
        shift = tried;
        mismatches = differ;
      }
    }
  }
  if (run.end == 0) return std::nullopt;

  Resumption found{{place + run.begin, place + run.end, diagonal + shift}, after(mismatches, run.end)};
  if (run.end == count) {
    const Extension more = extend(found.match.end - 1, stop, found.match.diagonal);
    found.match.end += more.length - 1;
    found.mismatches = more.mismatches;
  }
  return found;
}

}  // namespace slpack::parse
