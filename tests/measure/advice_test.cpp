#include "measure/advice.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>
#include <set>

#include "slpack/config.hpp"

namespace slpack::measuring {
namespace {

using Advice = Sweep::Advice;
using Verdict = Sweep::Verdict;

/// A made-up machine, on which the defaults take a second. Its speed wanders, and some runs are disturbed.
class AdviceTest : public testing::Test {
 protected:
  using Effect = std::function<void(const Settings&, Measurement&)>;

  Compression machine(const Effect& effect) {
    return [this, effect](const Settings& settings, double patience) -> Attempt {
      std::normal_distribution<double> normal;
      drift = 0.9 * drift + noise / 2 * normal(random);
      const double jolt = noise != 0 && random() % 10 == 0 ? 1.5 : 1;
      Measurement run{.stats = {.output_bytes = 1000,
                                .seconds = jolt * std::exp(drift + noise * normal(random)),
                                .page_reads = 1}};
      effect(settings, run);
      if (patience != 0 && run.stats.seconds > patience) return {};
      return {run};
    };
  }
  Sweep advise_on(const Effect& effect) { return advise(given, machine(effect), machine(effect)); }
  int count_in_100(const Effect& effect, const std::function<bool(const Sweep&)>& holds) {
    int count = 0;
    for (int i = 0; i < 100; ++i) count += holds(advise_on(effect)) ? 1 : 0;
    return count;
  }

  static void treaps_halve(const Settings& settings, Measurement& run) {
    if (settings.grammar.tree == Tree::kTreap) run.stats.seconds /= 2;
  }
  static void nothing_matters(const Settings& /*settings*/, Measurement& /*run*/) {}
  static Sweep::Run row(const Sweep& sweep, const std::string& key, const std::string& value) {
    for (const Sweep::Run& run : sweep.runs) {
      if (run.key == key && run.value == value) return run;
    }
    throw std::out_of_range(key);
  }

  Settings given;
  double noise = 0;
  double drift = 0;
  std::mt19937 random{1};
};

TEST_F(AdviceTest, NoiseAloneSeldomMovesItFromTheDefaults) {
  for (const double level : {0.05, 0.3}) {
    noise = level;
    EXPECT_GE(
        count_in_100(nothing_matters, [](const Sweep& sweep) { return sweep.advice == Advice::kDefaults; }),
        97);
  }
}

TEST_F(AdviceTest, NoiseHidesNeitherAGainNorALoss) {
  noise = 0.1;
  const Effect effect = [](const Settings& settings, Measurement& run) {
    treaps_halve(settings, run);
    if (settings.cache.direct_io) run.stats.seconds *= 1.2;
  };
  EXPECT_GE(count_in_100(effect, [](const Sweep& sweep) { return sweep.best.grammar.tree == Tree::kTreap; }),
            95);
  EXPECT_EQ(count_in_100(effect, [](const Sweep& sweep) { return sweep.best.cache.direct_io; }), 0);
}

TEST_F(AdviceTest, CloseCallsAreRepeatedAndClearLossesAreNot) {
  const Sweep sweep = advise_on([](const Settings& settings, Measurement& run) {
    treaps_halve(settings, run);
    if (settings.cache.direct_io) run.stats.seconds *= 1.5;
    if (settings.cache.write_behind == 0) run.stats.seconds *= 10;
    if (settings.cache.read_ahead == 0) run.stats.seconds *= 0.98;
  });
  const auto expect = [&](const char* key, const char* value, Verdict verdict, std::uint64_t repeats) {
    EXPECT_EQ(row(sweep, key, value).verdict, verdict) << key;
    EXPECT_EQ(row(sweep, key, value).repeats, repeats) << key;
  };
  expect("grammar.tree", "treap", Verdict::kQuicker, 3);
  expect("cache.read_ahead", "0", Verdict::kNoGain, 2);
  expect("cache.direct_io", "true", Verdict::kSlower, 1);
  expect("cache.write_behind", "0", Verdict::kStopped, 0);
  EXPECT_EQ(sweep.advice, Advice::kChanged);
  ASSERT_EQ(sweep.confirmations.size(), 1);
  EXPECT_EQ(sweep.confirmations[0].key, "defaults");
  EXPECT_EQ(sweep.confirmations[0].value, "grammar.tree = treap");
  EXPECT_DOUBLE_EQ(sweep.confirmations[0].ratio, 0.5);
}

TEST_F(AdviceTest, EveryRowAgreesWithItselfAndWithTheAdviceInAnyNoise) {
  noise = 0.2;
  std::set<std::string> reasons;
  for (int trial = 0; trial < 100; ++trial) {
    given.grammar.schedule = trial % 2 == 0 ? Schedule::kGrouped : Schedule::kDp;
    const Sweep sweep = advise_on([](const Settings& settings, Measurement& run) {
      treaps_halve(settings, run);
      if (settings.cache.page_size != 4096) run.stats.seconds *= 0.7;
      if (settings.grammar.schedule == Schedule::kDp) run.stats.seconds *= 1.7;
    });
    for (const Sweep::Run& run : sweep.runs) {
      if (!run.measurement) continue;
      ASSERT_NEAR(run.measurement->stats.seconds / run.beside_seconds, run.ratio, 1e-9);
      if (run.verdict == Verdict::kSlower) {
        ASSERT_GE(run.ratio, 1.1);
      } else if (run.verdict == Verdict::kNoGain) {
        ASSERT_LT(run.ratio, 1.1);
        ASSERT_EQ(run.reason.empty(), run.ratio >= 0.95);
      } else if (run.verdict == Verdict::kQuicker) {
        ASSERT_LT(run.ratio, 0.95);
        ASSERT_EQ(run.reason.empty(),
                  std::ranges::count(list_settings(sweep.best), std::pair(run.key, run.value)) == 1);
        reasons.insert(run.reason);
      }
    }
  }
  EXPECT_EQ(reasons.size(), 5);
}

TEST_F(AdviceTest, AMachineThatSpeedsUpFavoursNoOne) {
  double seconds = 1;
  const Sweep sweep =
      advise_on([&](const Settings&, Measurement& run) { run.stats.seconds = seconds *= 0.9; });
  EXPECT_EQ(sweep.advice, Advice::kDefaults);
  EXPECT_THAT(sweep.confirmations, testing::IsEmpty());
}

TEST_F(AdviceTest, AWinOnTheSampleAloneIsNotSuggested) {
  const Sweep sweep = advise(given, machine(treaps_halve), machine(nothing_matters));
  EXPECT_EQ(row(sweep, "grammar.tree", "treap").verdict, Verdict::kQuicker);
  EXPECT_EQ(row(sweep, "grammar.tree", "treap").reason, "it did not hold up when timed afresh");
  EXPECT_EQ(sweep.advice, Advice::kDefaults);
}

TEST_F(AdviceTest, WinnersAreJoinedUnlessTheyClash) {
  for (const bool clash : {false, true}) {
    const Sweep sweep = advise_on([&](const Settings& settings, Measurement& run) {
      treaps_halve(settings, run);
      if (settings.cache.page_size == 4096) return;
      run.stats.seconds *= settings.cache.page_size == 16384 ? 0.7 : 0.8;
      if (clash && settings.grammar.tree == Tree::kTreap) run.stats.seconds *= 4;
    });
    EXPECT_EQ(sweep.best.grammar.tree, Tree::kTreap);
    EXPECT_EQ(sweep.best.cache.page_size, clash ? 4096 : 16384);
    EXPECT_EQ(row(sweep, "cache.page_size", "16K").reason,
              clash ? "the winners did not hold up together" : "");
    EXPECT_EQ(row(sweep, "cache.page_size", "64K").reason, "another value is quicker still");
  }
}

TEST_F(AdviceTest, SpeedIsNotBoughtWithSizeOrMemory) {
  const Sweep sweep = advise_on([](const Settings& settings, Measurement& run) {
    if (settings.grammar.tree == Tree::kTreap) run.stats = {.output_bytes = 1100, .seconds = 0.1};
    if (settings.cache.read_ahead == 0)
      run = {.stats = {.seconds = 0.1}, .peak_memory = 2 * settings.general.memory};
  });
  EXPECT_EQ(sweep.advice, Advice::kDefaults);
  EXPECT_EQ(row(sweep, "grammar.tree", "treap").reason, "the archive grows by 100 bytes");
  EXPECT_EQ(row(sweep, "cache.read_ahead", "0").reason, "it passes the budget");
}

TEST_F(AdviceTest, WhatTheRunsCannotVouchForIsNotSuggested) {
  const Sweep sweep = advise_on([](const Settings& settings, Measurement& run) {
    run.stats.page_reads = 0;
    if (settings.cache.direct_io || settings.cache.size != 0) run.stats.seconds /= 2;
  });
  EXPECT_FALSE(sweep.spilled);
  EXPECT_EQ(sweep.advice, Advice::kDefaults);
}

TEST_F(AdviceTest, GivenSettingsStayOnlyIfTheyEarnIt) {
  given.general = {.memory = parse_size("64M"), .threads = 3, .tmp = "scratch"};
  given.budget.index = 30;
  Settings defaults = given;
  given.grammar.tree = Tree::kTreap;
  EXPECT_EQ(list_settings(advise_on(nothing_matters).best), list_settings(defaults));
  EXPECT_EQ(list_settings(advise_on(treaps_halve).best), list_settings(given));
  const Sweep smaller = advise_on([](const Settings& settings, Measurement& run) {
    if (settings.grammar.tree == Tree::kTreap) run.stats.output_bytes /= 2;
  });
  EXPECT_EQ(smaller.advice, Advice::kGiven);
}

TEST_F(AdviceTest, AValueThatContradictsTheGivenOnesIsRuledOut) {
  given.cache.page_size = 512;
  EXPECT_THAT(row(advise_on(nothing_matters), "cache.direct_io", "true").reason,
              testing::HasSubstr("needs at least 4K"));
}

}  // namespace
}  // namespace slpack::measuring
