#include "archive/parse/match_chainer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "archive/parse/prices.hpp"

namespace slpack::parse {
namespace {

// What the parts of a row cost among real proteins, in bits.

/// No Huffman code is shorter.
constexpr float kCheapestLetter = 1;
/// A count of literals: none; one; and each doubling from there.
constexpr float kNoLiteral = 3;
constexpr float kOneLiteral = 1.2F;
constexpr float kLiteralsDoubling = 1;
/// The length of a copy: the shortest, and each doubling from there.
constexpr float kShortestLength = 2.2F;
constexpr float kLengthDoubling = 1.2F;
/// Naming the last diagonal; an older one; a shift from either, less its digits; and a new source, less the
/// digits of its distance.
constexpr float kLastDiagonal = 0.3F;
constexpr float kOlderDiagonal = 5;
constexpr float kShiftedDiagonal = 4;
constexpr float kNewDiagonal = 5;

using PriceTable = std::array<float, MatchChainer::kWindow + 1>;

/// Prices that grow with the logarithm of a number, from `first` on.
PriceTable price_table(std::int64_t first, float price_of_first, float doubling) {
  PriceTable prices{};
  for (std::int64_t i = first; i < std::ssize(prices); ++i) {
    prices[i] = price_of_first + doubling * std::log2(static_cast<float>(i) / static_cast<float>(first));
  }
  return prices;
}

float price_of_literal_count(std::int64_t count) {
  static const PriceTable kPrices = price_table(1, kOneLiteral, kLiteralsDoubling);
  return count == 0 ? kNoLiteral : kPrices[std::min(count, MatchChainer::kWindow)];
}

}  // namespace

void MatchChainer::start(const symbols::Block& block) {
  block_ = block;
  // Each letter starts with a count of one, so that a short block is not thought to be cheap.
  constexpr float kAminoAcids = 20;
  letter_prices_.fill(1);
  for (const std::uint8_t letter : Bytes(block.packed, block.size)) ++letter_prices_[letter];
  const float total = static_cast<float>(block.size) + kAminoAcids;
  for (float& entry : letter_prices_) entry = std::max(kCheapestLetter, std::log2(total / entry));
}

MatchChainer::Entrance MatchChainer::enter(Route route, const Match& match) const {
  Diagonals recent = entrance_of(route).recent;
  std::size_t replaced = kRemembered - 1;
  float naming = kNewDiagonal + price::digits(match.diagonal);
  for (std::size_t rank = 0; rank < kRemembered && recent[rank] != 0; ++rank) {
    const std::int64_t shift = match.diagonal - recent[rank];
    const float from_rank = (rank == 0 ? kLastDiagonal : kOlderDiagonal) +
                            (shift == 0 ? 0 : kShiftedDiagonal + price::kShiftDigit * price::digits(shift));
    if (from_rank >= naming) continue;
    naming = from_rank;
    replaced = rank;
  }
  for (; replaced != 0; --replaced) recent[replaced] = recent[replaced - 1];
  recent[0] = match.diagonal;
  route.cost += naming + price_of_literal_count(match.begin - route.left_at);
  return {route, recent};
}

MatchChainer::Route MatchChainer::pass(std::int32_t number, const Match& match) {
  static const PriceTable kLengths =
      price_table(ProteinAligner::kShortestMatch, kShortestLength, kLengthDoubling);
  Route route{entrances_[number].route.cost, number};
  float entered = route.cost;
  std::int64_t period = -match.diagonal;
  std::int64_t covered = period;
  for (std::int64_t length = 1; length <= match.length(); ++length) {
    if (length > covered) {
      entered += price::kDoubling;
      period *= 2;
      covered += period;
    }
    if (length < ProteinAligner::kShortestMatch) continue;
    route = {entered + kLengths[length], number, match.begin + length};
    Route& best = routes_[route.left_at - begin_];
    if (route.cost < best.cost) best = route;
  }
  return route;
}

void MatchChainer::advance_to(std::int64_t place) {
  for (; settled_ < place; ++settled_) {
    Route route = routes_[settled_ - begin_];
    route.cost += literals_before(settled_ + 1) - literals_before(settled_);
    Route& best = routes_[settled_ + 1 - begin_];
    if (route.cost < best.cost) best = route;
  }
}

std::span<const Match> MatchChainer::choose(std::int64_t begin, std::int64_t end,
                                            std::span<AlignedMatch> matches) {
  chosen_.clear();
  if (matches.empty()) return chosen_;
  begin_ = settled_ = begin;
  literal_sums_.assign(end - begin + 1, 0);
  const std::uint8_t* letters = block_.packed + (begin - block_.start.value);
  for (std::int64_t i = 0; i < end - begin; ++i)
    literal_sums_[i + 1] = literal_sums_[i] + letter_prices_[letters[i]];
  routes_.assign(end - begin + 1, {std::numeric_limits<float>::max()});
  routes_.front() = origin_.route;
  entrances_.clear();
  entrances_.reserve(ProteinAligner::kMostMatches);
  leads_.assign(matches.back().alignment + 1, std::nullopt);
  std::ranges::sort(matches, {},
                    [](const AlignedMatch& match) { return std::pair(match.begin, match.alignment); });

  for (AlignedMatch& match : matches) {
    if (match.begin + ProteinAligner::kShortestMatch > end) break;
    match.end = std::min(match.end, end);
    advance_to(match.begin);
    Entrance entrance = enter(routes_[match.begin - begin], match);
    std::optional<Route>& lead = leads_[match.alignment];
    const auto carried_to = [&](Route route, std::int64_t place) {
      route.cost += literals_before(place) - literals_before(route.left_at);
      return route;
    };
    if (lead && lead->left_at <= match.begin) {
      const Entrance going_on = enter(carried_to(*lead, match.begin), match);
      if (going_on.route.cost < entrance.route.cost) entrance = going_on;
    }
    entrances_.push_back(entrance);
    const Route through = pass(static_cast<std::int32_t>(entrances_.size() - 1), match);
    if (!lead || through.cost < carried_to(*lead, match.end).cost) lead = through;
  }

  advance_to(end);
  const Route last = routes_.back();
  for (Route route = last; route.match != kOrigin; route = entrances_[route.match].route) {
    chosen_.push_back({matches[route.match].begin, route.left_at, matches[route.match].diagonal});
  }
  std::ranges::reverse(chosen_);
  origin_ = {{.left_at = last.left_at}, entrance_of(last).recent};
  return chosen_;
}

}  // namespace slpack::parse
