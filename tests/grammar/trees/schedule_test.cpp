#include "grammar/trees/schedule.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>
#include <vector>

namespace slpack::grammar {
namespace {

std::vector<double> random_weights(std::size_t count, std::mt19937_64& random) {
  std::vector<double> weights(count);
  for (double& weight : weights) weight = static_cast<double>(1 + (random() >> (24 + random() % 40)));
  return weights;
}

/// Carries out an order, checking that each step joins neighbours and that one run is left.
double cost_of(std::span<const Join> steps, std::vector<double> weights) {
  std::vector<std::size_t> next(weights.size());
  std::iota(next.begin(), next.end(), 1);
  double cost = 0;
  for (const Join step : steps) {
    EXPECT_EQ(next.at(step.left), step.right);
    cost += std::abs(std::log2(weights.at(step.left) / weights.at(step.right)));
    weights[step.left] += weights[step.right];
    next[step.left] = std::exchange(next[step.right], 0);
  }
  EXPECT_EQ(next[0], weights.size());
  return cost;
}

/// Tries every sequence of joins.
double brute_force(const std::vector<double>& weights) {
  if (weights.size() == 1) return 0;
  double best = std::numeric_limits<double>::infinity();
  for (std::size_t seam = 1; seam < weights.size(); ++seam) {
    std::vector<double> joined = weights;
    joined[seam - 1] += joined[seam];
    joined.erase(joined.begin() + static_cast<std::ptrdiff_t>(seam));
    best = std::min(best, std::abs(std::log2(weights[seam - 1] / weights[seam])) + brute_force(joined));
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
  Scheduler scheduler({.schedule = Schedule::kDp});
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const std::vector<double> weights = random_weights(1 + random() % 8, random);
    EXPECT_NEAR(cost_of(scheduler.order(weights), weights), brute_force(weights), 1e-9);
  }
}

TEST(Schedule, GroupedIsCheapestInsideSubgroupsAndThenBetweenThem) {
  std::mt19937_64 random(2);
  for (unsigned trial = 0; trial < 100; ++trial) {
    const unsigned subgroup = 1 + trial % 6;
    const std::vector<double> weights = random_weights(1 + random() % (std::uint64_t{6} * subgroup), random);
    double expected = 0;
    std::vector<double> sums;
    for (auto first = weights.begin(); first != weights.end();) {
      const auto last = first + std::min<std::ptrdiff_t>(subgroup, weights.end() - first);
      expected += brute_force({first, last});
      sums.push_back(std::accumulate(first, last, 0.0));
      first = last;
    }
    Scheduler scheduler({.schedule = Schedule::kGrouped, .subgroup_size = subgroup});
    EXPECT_NEAR(cost_of(scheduler.order(weights), weights), expected + brute_force(sums), 1e-9);
  }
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
