#include "archive/parse/copy_chooser.hpp"

#include <algorithm>

#include "archive/parse/kmer_index.hpp"

namespace slpack::parse {
namespace {

/// How many copies one candidate may swallow.
constexpr std::size_t kSwallowed = 16;
/// Copies of a period that are shorter than this cost more than their literals.
constexpr std::int64_t kShortestRepeat = 16;
/// One recent diagonal in this many is also tried with indels, which takes several times as long.
constexpr unsigned kDiagonalsPerIndelTry = 3;
/// How many matches are remembered so as not to extend them twice: those of a few seeds.
constexpr std::size_t kMostTried = 4 * KmerIndex::kWays;
/// What is left of a copy's weight in the running rate after each later one, so that about four count.
constexpr float kDecay = 0.75F;
constexpr std::uint64_t kNothingMore = ~std::uint64_t{0};

Copy as_copy(const Match& match) {
  return {
      {static_cast<std::uint64_t>(match.begin)}, static_cast<std::uint64_t>(match.length()), match.diagonal};
}

/// Cuts off the part of a match whose source does not come first.
Match clipped(Match match) {
  if (match.begin + match.diagonal < 0) {
    match.begin = std::max(match.begin, (1 - match.diagonal) / 2);
    return match;
  }
  return match.diagonal < 0 ? with_period_of_at_least(kShortestRepeat, match) : Match{};
}

}  // namespace

void CopyChooser::start(const EarlierText& earlier, const symbols::Block& block,
                        const symbols::HiddenBases& hidden, std::vector<Copy>& copies) {
  aligner_.start(earlier, block, hidden);
  settled_ = 0;
  first_changed_ = place_of(block.start);
  start_ = place_of(block.start);
  stop_ = place_of(block.end());
  copies_ = &copies;
  copies.clear();
  costs_.clear();
}

bool CopyChooser::open_choice() {
  best_.reset();
  tried_.clear();
  rate_ = rate_at(covered());
  return covered() < stop_ && copies_->size() < most_copies_in(stop_ - start_);
}

std::int64_t CopyChooser::horizon() const {
  return best_ ? std::min(std::max(best_->match.begin, covered()) + kLookAhead, best_->match.end - 1) : stop_;
}

bool CopyChooser::is_at_lone_variant() const {
  constexpr std::int64_t kLong = 48;
  constexpr std::int64_t kLittle = 16;
  return best_ && !copies_->empty() && copies_->back().length >= kLong &&
         best_->match.begin <= covered() + kLittle && best_->match.end >= covered() + kLittle + kLong;
}

void CopyChooser::try_recent_diagonals() {
  const std::int64_t from = covered();
  const unsigned count = std::min(trend_.diagonals.size(), has_close_sources() ? diagonals_ : 1);
  for (unsigned rank = 1; rank < count; ++rank) aligner_.prefetch(from + trend_.diagonals[rank]);
  for (unsigned rank = 0; rank < count; ++rank) {
    const auto found = aligner_.resume(from, stop_, trend_.diagonals[rank],
                                       rank < std::max(1U, diagonals_ / kDiagonalsPerIndelTry));
    if (!found) continue;
    if (rank != 0 && found->match.begin == from) {
      try_place(from, found->match.diagonal);
    } else {
      tried_.push_back(found->match);
      consider(found->match, kNothingMore, found->mismatches);
    }
  }
}

void CopyChooser::try_place(std::int64_t at, Diagonal diagonal) {
  for (const Match& match : tried_) {
    if (match.diagonal == diagonal && match.begin <= at && at < match.end) return;
  }
  const Aligner::Extension ahead = aligner_.extend(at, stop_, diagonal);
  if (ahead.length == 0) return;
  const std::size_t fixed = std::max(settled_, copies_->size() - std::min(copies_->size(), kSwallowed));
  // It starts on the base that is known to match, which keeps it on the same strand.
  const Aligner::Extension behind = aligner_.extend(-at - 1, -covered_by(fixed), -diagonal);
  const Match match{at + 1 - behind.length, at + ahead.length, diagonal};
  if (tried_.size() == kMostTried) tried_.erase(tried_.begin());
  tried_.push_back(match);
  consider(match, behind.mismatches, ahead.mismatches);
}

void CopyChooser::consider(Match match, std::uint64_t before, std::uint64_t after) {
  match = clipped(match);
  const std::int64_t from = covered();
  if (match.end <= std::max(from, match.begin)) return;

  std::size_t kept = copies_->size();
  float swallowed = 0;
  for (; kept > settled_ && place_of((*copies_)[kept - 1].target) >= match.begin; --kept) {
    const std::int64_t literals = place_of((*copies_)[kept - 1].target) - covered_by(kept - 1);
    swallowed += costs_[kept - 1] + price::literals(literals);
  }
  match.begin = std::max(match.begin, covered_by(kept));
  const std::int64_t literals = match.begin - covered_by(kept);
  if (literals < kBitWindow) before |= kNothingMore << literals;

  // Most candidates lose even if their source costs nothing and all that the window shows goes on to match.
  constexpr auto kSeen = static_cast<float>(kBitWindow);
  const float most = swallowed + rate_ * (static_cast<float>(match.end - from) + kSeen) +
                     price::literals(std::min(literals, kBitWindow) - literals);
  if (best_ &&
      most - price::kFewLiterals - price::kMagnitude - price::digits(match.length()) <= best_->score &&
      match.begin != start_)
    return;

  const float cost = cost_of(match, literals);
  const float fixed_worth =
      swallowed - cost - price::literals(literals) + worth_of_going_on(before, price::kLiteral);
  const auto worth_at = [&](float rate) {
    return fixed_worth + rate * static_cast<float>(match.end - from) + worth_of_going_on(after, rate);
  };
  if (worth_at(price::kLiteral) < price::kLeastGain) return;
  const float score = worth_at(rate_);
  if (!best_ || score > best_->score) best_ = {match, kept, cost, score, before != kNothingMore};
}

void CopyChooser::take_best() {
  const Candidate candidate = *best_;
  const std::int64_t from = covered();
  follow(candidate.match, candidate.cost, from);

  copies_->resize(candidate.kept);
  costs_.resize(candidate.kept);
  first_changed_ = covered();
  if (candidate.look_back) take_matches_before(candidate.match);
  cover_hidden_before(candidate.match.begin);
  push(candidate.match, candidate.cost);
}

void CopyChooser::take_as_it_is(const Copy& copy) {
  const Match match{place_of(copy.target), place_of(copy.end()), copy.diagonal};
  const float cost = cost_of(match, match.begin - covered());
  follow(match, cost, covered());
  push(match, cost);
}

void CopyChooser::take_unseen(std::span<const Copy> copies) {
  copies_->insert(copies_->end(), copies.begin(), copies.end());
  costs_.resize(settled_ = copies_->size());
}

void CopyChooser::follow(const Match& match, float cost, std::int64_t from) {
  trend_.bits = kDecay * trend_.bits + cost + price::literals(std::max<std::int64_t>(match.begin - from, 0));
  trend_.bases = kDecay * trend_.bases + static_cast<float>(match.end - from);
}

void CopyChooser::take_matches_before(const Match& match) {
  tried_.clear();
  const std::int64_t floor = covered();
  for (Match next = match; next.begin > floor;) {
    const auto found = aligner_.resume(-next.begin, -floor, -next.diagonal, true);
    if (!found) break;
    next = found->match.mirrored();
    if (!as_copy(next).is_valid()) break;
    tried_.push_back(next);
  }
  for (std::size_t i = tried_.size(); i-- > 0;)
    push(tried_[i], cost_of(tried_[i], tried_[i].begin - covered()));
}

/// Hidden bases that no match reaches are cheaper as a copy of anything than as literals.
void CopyChooser::cover_hidden_before(std::int64_t stop) {
  for (HiddenRun run = aligner_.hidden().next_run(covered(), stop); run.length() != 0;
       run = aligner_.hidden().next_run(run.end, stop)) {
    const std::int64_t begin = std::max(run.begin, aligner_.unbroken_from() + kShortestRepeat);
    if (run.end - begin < kShortestRepeat) continue;
    const Match filler{begin, run.end, -std::min(begin - aligner_.unbroken_from(), run.end - begin)};
    push(filler, cost_of(filler, begin - covered()));
  }
}

/// Fills the hidden bases under the copies from `first` on, which stand for `match`. False if one had to be
/// cut short: filling can undo a match whose source it changes, and a period that ran through hidden bases is
/// none.
bool CopyChooser::fill_hidden_from(std::size_t first, const Match& match) {
  // Lengthening a short period moves the source back by less than this.
  constexpr std::int64_t kLengthened = 2 * kShortestRepeat;
  const bool may_be_undone =
      place_of(as_copy(match).source()) + match.length() + kLengthened > first_changed_;
  for (std::size_t i = first; i < copies_->size(); ++i) {
    Copy& copy = (*copies_)[i];
    const std::uint64_t length = copy.length;
    if (may_be_undone)
      copy.length = aligner_.extend(place_of(copy.target), place_of(copy.end()), copy.diagonal).length;
    aligner_.fill_hidden(copy);
    if (copy.length == length) continue;
    copies_->resize(copy.length == 0 ? i : i + 1);
    return false;
  }
  return true;
}

void CopyChooser::push(const Match& match, float cost) {
  const std::size_t before = copies_->size();
  add_without_overlap(match, *copies_);
  if (!aligner_.hidden().empty() && !fill_hidden_from(before, match)) settled_ = copies_->size();
  for (const Copy& copy : std::span(*copies_).subspan(before)) {
    trend_.diagonals.use(trend_.diagonals.nearest(copy.diagonal, RecentDiagonals::reach_for(copy)).rank,
                         copy.diagonal);
  }
  costs_.resize(copies_->size(), cost);
}

float CopyChooser::cost_of(const Match& match, std::int64_t literals) const {
  const Copy copy = as_copy(match);
  const auto [rank, shift] = trend_.diagonals.nearest(match.diagonal, RecentDiagonals::reach_for(copy));
  const bool is_same = rank == 0 && shift == 0;
  if (is_same && match.begin == start_) return 0;  // It goes on from the last block.
  float cost = price::digits(match.length()) + price::kMagnitude +
               (literals <= 1 ? price::kFewLiterals : price::kMagnitude + price::digits(literals));
  if (rank == RecentDiagonals::kFar) {
    cost += price::kFarSource + price::digits(static_cast<std::int64_t>(copy.target - copy.source()));
  } else if (!is_same) {
    cost += (rank != 0 ? price::kMagnitude + price::digits(rank) : 0) +
            (shift != 0 ? price::kShifted + price::kShiftDigit * price::digits(shift) : 0);
  }
  if (!copy.reversed() && match.length() > -match.diagonal) {
    cost += price::kDoubling * price::digits(match.length() / -match.diagonal);
  }
  return cost;
}

float CopyChooser::rate_at(std::int64_t place) const {
  const auto literals = static_cast<float>(place - covered());
  return std::min(price::kLiteral, (trend_.bits + price::kLiteral * literals) / (trend_.bases + literals));
}

}  // namespace slpack::parse
