#include "archive/parse/base_parser.hpp"

#include <algorithm>
#include <bit>

#include "archive/parse/round_lengths.hpp"

namespace slpack::parse {
namespace {

/// How many copies one candidate may swallow.
constexpr std::size_t kSwallowed = 16;
/// How far into a match on a recent diagonal seeds may still offer a better one.
constexpr std::int64_t kLookAhead = 12;
/// Copies of a period that are shorter than this cost more than their literals.
constexpr std::int64_t kShortestRepeat = 16;
/// Below this many bits a base, the text is following near-equal sources. Above, it is among diverged
/// repeats, where copies are short and an older diagonal is almost never of use.
constexpr float kRateOfCloseSources = 1;
/// One recent diagonal in this many is also tried with indels, which takes several times as long.
constexpr unsigned kDiagonalsPerIndelTry = 3;
/// How many matches are remembered so as not to extend them twice: those of a few seeds.
constexpr std::size_t kMostTried = 4 * KmerIndex::kWays;
/// What is left of a copy's weight in the running rate after each later one, so that about four count.
constexpr float kDecay = 0.75F;
/// The end of a shorter copy than this is more likely chance than a variant.
constexpr std::uint64_t kShortestBeforeVariant = 12;
/// A common variant is in more genomes than the index keeps. With these many bases on one side of it, a word
/// finds the genomes that have its neighbours too.
constexpr std::array<std::int64_t, 2> kLongFlanks = {128, 1024};
constexpr std::uint64_t kNothingMore = ~std::uint64_t{0};

std::int64_t place_of(TextPosition position) { return static_cast<std::int64_t>(position.value); }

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

BaseParser::BaseParser(grammar::History& history, KmerIndex& index, const Settings::Parser& settings,
                       bool best)
    : aligner_(history),
      index_(index),
      sampler_(settings.kmer, settings.sampling),
      diagonals_(settings.diagonals),
      best_ratio_(best) {}

void BaseParser::index(const symbols::Block& block) {
  SeedStream seeds(sampler_, index_, block);
  while (const SeedStream::KmerSeed* seed = seeds.next(block.size)) {
    index_.find_and_add(seed->hash, {block.start + seed->at, seed->flipped});
  }
}

void BaseParser::index_variant(const symbols::Block& block, TextPosition at) {
  const auto reach = static_cast<std::uint64_t>(flank());
  if (at < block.start + reach || at + reach >= block.end()) return;
  const KmerSampler::Kmer word =
      KmerSampler::word_at(block.packed, place_of(at) - flank() - place_of(block.start), 2 * flank() + 1);
  if (index_.wants(word.hash)) index_.find_and_add(word.hash, {at - reach, word.flipped});
}

void BaseParser::parse(const symbols::Block& block, const symbols::HiddenBases& hidden,
                       std::vector<Copy>& copies) {
  aligner_.start(block, hidden);
  settled_ = 0;
  packed_ = block.packed;
  first_changed_ = place_of(block.start);
  start_ = place_of(block.start);
  stop_ = place_of(block.end());
  copies_ = &copies;
  copies.clear();
  costs_.clear();
  SeedStream seeds(sampler_, index_, block);
  while (covered() < stop_ && copies.size() < kMaxCopiesInBlock) {
    const std::int64_t from = covered();
    best_.reset();
    tried_.clear();
    rate_ = rate_at(from);
    try_recent_diagonals();
    try_variant();
    seeds.skip_to(static_cast<std::uint64_t>(std::max<std::int64_t>(from - start_ - sampler_.k() + 1, 0)));
    try_seeds(seeds);
    if (!best_) break;
    take(*best_);
  }
  cover_hidden_before(stop_);
  if (best_ratio_) round_lengths(block, aligner_, copies);
}

void BaseParser::try_recent_diagonals() {
  const std::int64_t from = covered();
  const unsigned count = std::min(recent_.size(), rate_ < kRateOfCloseSources ? diagonals_ : 1);
  for (unsigned rank = 0; rank < count; ++rank) {
    const auto found =
        aligner_.resume(from, stop_, recent_[rank], rank < std::max(1U, diagonals_ / kDiagonalsPerIndelTry));
    if (!found) continue;
    if (rank != 0 && found->match.begin == from) {
      try_place(from, found->match.diagonal);
    } else {
      tried_.push_back(found->match);
      consider(found->match, kNothingMore, found->mismatches);
    }
  }
}

void BaseParser::try_variant() {
  if (copies_->empty() || copies_->back().length < kShortestBeforeVariant) return;
  const std::int64_t from = covered();
  const auto try_word = [&](std::int64_t before, std::int64_t after) {
    const std::int64_t at = from - before;
    const std::int64_t length = before + 1 + after;
    if (at < start_ || at + length > stop_) return;
    const KmerSampler::Kmer word = KmerSampler::word_at(packed_, at - start_, length);
    if (!index_.wants(word.hash)) return;
    for (const auto& [position, flipped] :
         index_.find_and_add(word.hash, {{static_cast<std::uint64_t>(at)}, word.flipped})) {
      try_place(from, (flipped == word.flipped ? place_of(position) : -place_of(position) - length) - at);
    }
  };
  try_word(flank(), flank());
  if (!best_ratio_ || rate_ >= kRateOfCloseSources) return;
  for (const std::int64_t reach : kLongFlanks) {
    try_word(flank(), reach);
    try_word(reach, flank());
  }
}

void BaseParser::try_seeds(SeedStream& seeds) {
  const std::int64_t k = sampler_.k();
  std::int64_t horizon = stop_;
  if (best_) horizon = std::min(std::max(best_->match.begin, covered()) + kLookAhead, best_->match.end - 1);
  while (const SeedStream::KmerSeed* seed = seeds.next(static_cast<std::uint64_t>(horizon - start_))) {
    const std::int64_t at = start_ + seed->at;
    if (aligner_.hidden_at(at) << (Aligner::kWindow - k) != 0) continue;
    const auto earlier = index_.find_and_add(seed->hash, {{static_cast<std::uint64_t>(at)}, seed->flipped});
    if (earlier.count == 0) continue;
    const bool had_none = !best_;
    if (had_none) rate_ = rate_at(at);
    for (const auto& [position, flipped] : earlier) {
      const std::int64_t place = flipped == seed->flipped ? place_of(position) : -place_of(position) - k;
      try_place(std::max(at, covered()), place - at);
    }
    if (had_none && best_) return;
  }
}

void BaseParser::try_place(std::int64_t at, Diagonal diagonal) {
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

void BaseParser::consider(Match match, std::uint64_t before, std::uint64_t after) {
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
  if (literals < Aligner::kWindow) before |= kNothingMore << literals;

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

void BaseParser::take(const Candidate& candidate) {
  const std::int64_t from = covered();
  recent_bits_ = kDecay * recent_bits_ + candidate.cost +
                 price::literals(std::max<std::int64_t>(candidate.match.begin - from, 0));
  recent_bases_ = kDecay * recent_bases_ + static_cast<float>(candidate.match.end - from);

  copies_->resize(candidate.kept);
  costs_.resize(candidate.kept);
  first_changed_ = covered();
  if (candidate.look_back) take_matches_before(candidate.match);
  cover_hidden_before(candidate.match.begin);
  push(candidate.match, candidate.cost);
}

void BaseParser::take_matches_before(const Match& match) {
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
void BaseParser::cover_hidden_before(std::int64_t stop) {
  for (Match run = aligner_.next_hidden(covered(), stop); run.length() != 0;
       run = aligner_.next_hidden(run.end, stop)) {
    const std::int64_t begin = std::max(run.begin, kShortestRepeat);
    if (run.end - begin < kShortestRepeat) continue;
    const Match filler{begin, run.end, -std::min(begin, run.end - begin)};
    push(filler, cost_of(filler, begin - covered()));
  }
}

/// Fills the hidden bases under the copies from `first` on, which stand for `match`. False if one had to be
/// cut short: filling can undo a match whose source it changes, and a period that ran through hidden bases is
/// none.
bool BaseParser::fill_hidden_from(std::size_t first, const Match& match) {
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

void BaseParser::push(const Match& match, float cost) {
  const std::size_t before = copies_->size();
  add_without_overlap(match, *copies_);
  if (aligner_.has_hidden() && !fill_hidden_from(before, match)) settled_ = copies_->size();
  for (const Copy& copy : std::span(*copies_).subspan(before)) {
    recent_.use(recent_.nearest(copy.diagonal, RecentDiagonals::reach_for(copy)).rank, copy.diagonal);
  }
  costs_.resize(copies_->size(), cost);
}

std::int64_t BaseParser::covered_by(std::size_t copies) const {
  return copies == 0 ? start_ : place_of((*copies_)[copies - 1].end());
}

float BaseParser::cost_of(const Match& match, std::int64_t literals) const {
  const Copy copy = as_copy(match);
  const auto [rank, shift] = recent_.nearest(match.diagonal, RecentDiagonals::reach_for(copy));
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

float BaseParser::rate_at(std::int64_t place) const {
  const auto literals = static_cast<float>(place - covered());
  return std::min(price::kLiteral, (recent_bits_ + price::kLiteral * literals) / (recent_bases_ + literals));
}

}  // namespace slpack::parse
