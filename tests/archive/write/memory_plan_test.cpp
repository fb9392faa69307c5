#include "archive/write/memory_plan.hpp"

#include "tests/support/api_fixture.hpp"

namespace slpack::archive {
namespace {

constexpr std::uint64_t kPerSlot = 5 * kMiB;

MemoryPlan::Needs needs_in(std::uint64_t budget) {
  return {20 * kMiB + decoder_memory(budget), 0, kPerSlot, 32};
}

TEST(MemoryPlan, FitsTheBudgetAndShapesTheArchiveAlikeOnAnyThreadsAndCaches) {
  for (std::uint64_t budget = 40 * kMiB; budget < 4096 * kGiB; budget += budget / 7) {
    Settings settings{.general = {.memory = budget}};
    const MemoryPlan::Needs needs = needs_in(budget);
    const MemoryPlan alone(settings, 1, needs);
    for (const unsigned threads : {1, 2, 3, 32, 1000}) {
      for (const std::uint64_t cache_size : {std::uint64_t{0}, 64 * kKiB, budget / 16}) {
        for (const bool by_need : {true, false}) {
          SCOPED_TRACE(testing::Message() << budget << " " << threads << " " << cache_size << " " << by_need);
          settings.cache.size = cache_size;
          settings.budget.by_need = by_need;
          const MemoryPlan plan(settings, threads, needs);
          ASSERT_LE(needs.fixed + plan.index + plan.epoch.memory() + plan.pipeline.slots * kPerSlot +
                        plan.nodes.fixed_bytes + plan.literals.fixed_bytes,
                    budget);
          ASSERT_TRUE(1 <= plan.pipeline.threads &&
                      plan.pipeline.threads <= std::min(threads, plan.pipeline.slots));
          ASSERT_TRUE(budget < kGiB || threads > 32 || plan.pipeline.threads == threads);
          ASSERT_TRUE(cache_size == 0 || plan.nodes.fixed_bytes == cache_size);
          ASSERT_EQ(plan.literals.fixed_bytes == 0, by_need);
          ASSERT_EQ(std::tie(plan.index, plan.epoch.blocks, plan.epoch.bases, plan.epoch.words),
                    std::tie(alone.index, alone.epoch.blocks, alone.epoch.bases, alone.epoch.words));
        }
      }
    }
  }
}

TEST(MemoryPlan, NamesWhatDoesNotFit) {
  const auto error_with = [](const Settings::Cache& cache) {
    return test::error_of([&] {
      return MemoryPlan({.general = {.memory = 64 * kMiB}, .cache = cache}, 2, needs_in(64 * kMiB));
    });
  };
  EXPECT_THAT(error_with({.size = 60 * kMiB}), testing::HasSubstr("64M is too small for cache.size = 60M"));
  EXPECT_THAT(error_with({.page_size = 16 * kMiB}), testing::HasSubstr("cache.page_size = 16M"));
}

using EpochsTest = test::ApiTest;

TEST_F(EpochsTest, WholeOnesGiveOneArchiveOnAnyThreads) {
  for (const std::uint64_t budget : {64 * kMiB, kGiB}) {
    options.settings.general.memory = budget;
    // An epoch is whole once three times its text has gone before.
    const parse::Epoch::Limits epoch = MemoryPlan(options.settings, 1, needs_in(budget)).epoch;
    ASSERT_GT(epoch.blocks, 1);
    const std::uint64_t bases = 5 * epoch.blocks * epoch.bases / (test::kStride * test::kStride);
    // Simulated genomes, each of which is the last with a few substitutions.
    std::string genome = test::record("chromosome", test::random_text(random, 700'000));
    Inputs inputs;
    while (inputs.files.size() * 700'000 < bases) {
      for (int i = 0; i < 100; ++i) {
        char& letter = genome[100 + random() % 700'000];
        if (letter != '\n') letter = "ACGTN"[random() % 5];
      }
      inputs.files.push_back(folder.write("in/" + std::to_string(inputs.files.size()), genome));
    }
    std::string expected;
    for (const unsigned threads : {1, 2, 32}) {
      options.settings.general.threads = threads;
      compress(inputs, folder.path("a.slp"), options);
      if (threads == 1) expected = folder.read("a.slp");
      EXPECT_TRUE(folder.read("a.slp") == expected) << budget << " " << threads;
    }
    EXPECT_EQ(open().verify().output_bytes, inputs.files.size() * genome.size());
  }
}

}  // namespace
}  // namespace slpack::archive
