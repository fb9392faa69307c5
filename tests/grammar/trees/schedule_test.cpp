#include "grammar/trees/schedule.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>
#include <vector>

#include "grammar/trees/read_prices.hpp"

namespace slpack::grammar {
namespace {

std::vector<double> random_weights(std::size_t count, std::mt19937_64& random) {
  std::vector<double> weights(count);
  for (double& weight : weights) weight = static_cast<double>(1 + (random() >> (24 + random() % 40)));
  return weights;
}

/// Neighbouring pieces that have been joined: their weight, and that of the first and the last.
struct Joined {
  double weight;
  double first;
  double last;

  friend Joined operator+(const Joined& a, const Joined& b) { return {a.weight + b.weight, a.first, b.last}; }
};

std::vector<Joined> unjoined(std::span<const double> weights) {
  std::vector<Joined> runs;
  for (const double weight : weights) runs.push_back({weight, weight, weight});
  return runs;
}

double cost_of_join(const Joined& left, const Joined& right, Cost cost) {
  const double opened =
      std::log2(left.weight > right.weight ? left.last / right.weight : right.first / left.weight);
  return std::abs(std::log2(left.weight / right.weight)) +
         (cost == Cost::kPageFaults ? 4 * std::max(0.0, opened - 1) : 0);
}

/// Carries out an order, checking that each step joins neighbours and that one run is left.
double cost_of(std::span<const Join> steps, std::vector<Joined> runs, Cost cost) {
  std::vector<std::size_t> next(runs.size());
  std::iota(next.begin(), next.end(), 1);
  double total = 0;
  for (const Join step : steps) {
    EXPECT_EQ(next.at(step.left), step.right);
    total += cost_of_join(runs.at(step.left), runs.at(step.right), cost);
    runs[step.left] = runs[step.left] + runs[step.right];
    next[step.left] = std::exchange(next[step.right], 0);
  }
  EXPECT_EQ(next[0], runs.size());
  return total;
}

/// Tries every sequence of joins.
double brute_force(const std::vector<Joined>& runs, Cost cost) {
  if (runs.size() == 1) return 0;
  double best = std::numeric_limits<double>::infinity();
  for (std::size_t seam = 1; seam < runs.size(); ++seam) {
    std::vector<Joined> joined = runs;
    joined[seam - 1] = runs[seam - 1] + runs[seam];
    joined.erase(joined.begin() + static_cast<std::ptrdiff_t>(seam));
    best = std::min(best, cost_of_join(runs[seam - 1], runs[seam], cost) + brute_force(joined, cost));
  }
  return best;
}

TEST(Schedule, SequentialGoesFromLeftToRight) {
  Scheduler scheduler({.schedule = Schedule::kSequential});
  const auto steps = scheduler.order(std::vector<double>{100, 1, 1, 7});
  EXPECT_THAT(std::vector(steps.begin(), steps.end()),
              testing::ElementsAre(Join{0, 1}, Join{0, 2}, Join{0, 3}));
}

TEST(Schedule, DpCostsWhatBruteForceFinds) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Cost cost = trial % 2 == 0 ? Cost::kRotations : Cost::kPageFaults;
    Scheduler scheduler({.schedule = Schedule::kDp, .cost = cost});
    const std::vector<double> weights = random_weights(1 + random() % 8, random);
    EXPECT_NEAR(cost_of(scheduler.order(weights), unjoined(weights), cost),
                brute_force(unjoined(weights), cost), 1e-9);
  }
}

TEST(Schedule, GroupedIsCheapestInsideSubgroupsAndThenBetweenThem) {
  std::mt19937_64 random(2);
  for (unsigned trial = 0; trial < 100; ++trial) {
    const unsigned subgroup = 1 + trial % 6;
    const Cost cost = trial < 50 ? Cost::kRotations : Cost::kPageFaults;
    const std::vector<double> weights = random_weights(1 + random() % (std::uint64_t{6} * subgroup), random);
    const std::vector<Joined> pieces = unjoined(weights);
    double expected = 0;
    std::vector<Joined> sums;
    for (auto first = pieces.begin(); first != pieces.end();) {
      const auto last = first + std::min<std::ptrdiff_t>(subgroup, pieces.end() - first);
      expected += brute_force({first, last}, cost);
      sums.push_back(std::accumulate(first + 1, last, *first));
      first = last;
    }
    Scheduler scheduler({.schedule = Schedule::kGrouped, .subgroup_size = subgroup, .cost = cost});
    EXPECT_NEAR(cost_of(scheduler.order(weights), pieces, cost), expected + brute_force(sums, cost), 1e-9);
  }
}

/// Bit i of `spelled` is the way of span i.
std::uint64_t price_of(std::span<const Span> spans, unsigned spelled, bool follows_text) {
  std::uint64_t price = 0;
  for (const Span& span : spans) {
    const bool is_spelled = spelled % 2 != 0;
    price +=
        is_spelled ? span.tree.length() + (follows_text ? 0 : ReadPrices::kNodePrice) : span.shared_price;
    follows_text = is_spelled;
    spelled /= 2;
  }
  return price;
}

TEST(Schedule, SpelledRunsCostWhatBruteForceFinds) {
  std::mt19937_64 random(4);
  int beats_greedy = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const bool follows_text = trial % 2 == 0;
    std::vector<Span> spans(random() % 10);
    for (Span& span : spans) {
      span.tree = Edge::leaf(0, 1 + random() % (std::uint64_t{3} * ReadPrices::kNodePrice));
      if (random() % 3 != 0) span.shared_price = ReadPrices::kNodePrice * (random() % 4 == 0 ? 2 : 1);
    }
    const auto price_under = [&](auto choose) {
      choose(spans, follows_text);
      unsigned spelled = 0;
      for (std::size_t i = 0; i < spans.size(); ++i) spelled |= (spans[i].is_spelled ? 1U : 0U) << i;
      return price_of(spans, spelled, follows_text);
    };
    std::uint64_t least = std::numeric_limits<std::uint64_t>::max();
    for (unsigned spelled = 0; spelled < 1U << spans.size(); ++spelled)
      least = std::min(least, price_of(spans, spelled, follows_text));
    const std::uint64_t greedy = price_under(spell_cheaper_spans);
    EXPECT_LT(greedy, Span::kNeverShared);
    EXPECT_EQ(price_under(spell_cheapest_runs), least);
    beats_greedy += least < greedy ? 1 : 0;
  }
  EXPECT_GT(beats_greedy, 100);
}

TEST(Schedule, SizesOfZeroTakeTheDefaults) {
  EXPECT_EQ(group_size({.schedule = Schedule::kDp}), 10U);
  EXPECT_EQ(group_size({.schedule = Schedule::kGrouped}), 100U);
  EXPECT_EQ(group_size({.schedule = Schedule::kDp, .group_size = 7}), 7U);

  std::mt19937_64 random(3);
  const std::vector<double> weights = random_weights(243, random);
  Scheduler automatic({.group_size = 243, .subgroup_size = 0});
  Scheduler in_nines({.group_size = 243, .subgroup_size = 9});
  EXPECT_TRUE(std::ranges::equal(automatic.order(weights), in_nines.order(weights)));
}

}  // namespace
}  // namespace slpack::grammar
