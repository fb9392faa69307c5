#include <gtest/gtest.h>

#include <map>

#include "grammar/methods/lca.hpp"
#include "grammar/methods/sequitur.hpp"
#include "tests/grammar/methods/fixture.hpp"

namespace slpack::methods {
namespace {

using slp::kLetters;

TEST_F(MethodsTest, TheTestTextsAreThePapers) {
  EXPECT_EQ(generated({"fibonacci", 7}), "abaababaabaab");
  EXPECT_EQ(generated({"fibonacci", 28}), spelled(rules, fibonacci_rules(rules, 28)));
  EXPECT_EQ(generated({"worst-case", 2}), "AACDABCDBACDBBCEAACABCAACABCBACABCBACBBC");
  EXPECT_EQ(generated({.kind = "adversarial", .n = 5, .both_sides = false, .shuffle = false}),
            "ababcabcdabcd");
  EXPECT_EQ(generated({"adversarial", 200}).size(), 20'098);
}

TEST_F(MethodsTest, AvlMethodsKeepTheInvariantInACacheOfAFewPages) {
  const std::string text = test::repetitive_genome(random, 30'000);
  settings.cache.size = 32 * kKiB;
  for (const Cost cost : {Cost::kRotations, Cost::kPageFaults}) {
    for (const char* method : {"rytter", "rytter-dp", "rytter-grouped", "parallel"}) {
      settings.grammar.cost = cost;
      const Symbol first = rules.end();
      const Symbol root = build(method, text, 3);
      EXPECT_TRUE(spelled(rules, root) == text) << method;
      EXPECT_GT(stats.page_writes, 0);
      for (Symbol symbol = first; symbol < rules.end(); ++symbol) {
        const slp::Rule rule = rules.rule(symbol);
        ASSERT_LE(rule.height, std::min(rules.height(rule.left), rules.height(rule.right)) + 2) << method;
      }
      // Where every node is counted, exactly those that the root reaches are left.
      if (cost == Cost::kRotations) {
        EXPECT_EQ(stats.nodes_created - stats.nodes_reclaimed, size_of(root)) << method;
      }
    }
  }
}

TEST_F(MethodsTest, SchedulesCutRotationsAndTheCostModelCutsFaults) {
  const std::string text = test::random_text(random, 100'000);
  settings.cache.size = 64 * kKiB;
  settings.grammar.cost = Cost::kRotations;
  build("rytter", text);
  const Stats plain = stats;
  const std::uint64_t published_size = size_of(build("rytter-grouped", text));
  const Stats published = stats;
  settings.grammar.cost = Cost::kPageFaults;
  const std::uint64_t tuned_size = size_of(build("rytter-grouped", text));
  EXPECT_LT(published.rotations, plain.rotations);
  EXPECT_LT(10 * (stats.page_reads + stats.page_writes), published.page_reads + published.page_writes);
  EXPECT_LT(2 * tuned_size, published_size);
}

TEST_F(MethodsTest, ThreadsShareAPoolAndLeakNoNode) {
  // In the smaller cache, the threads evict the pages that the others want.
  std::string text = test::random_text(random, 4000);
  for (int i = 0; i < 4000; ++i) text += text.substr(random() % text.size(), 200);
  const std::uint64_t alone = size_of(build("parallel", text, 1));
  const std::uint64_t factors = stats.factors;
  for (const std::uint64_t bytes_a_factor : {2000, 50}) {
    settings.cache.size = bytes_a_factor * factors;
    const Symbol root = build("parallel", text, 4);
    EXPECT_TRUE(spelled(rules, root) == text);
    EXPECT_EQ(size_of(root), alone);
    EXPECT_EQ(stats.nodes_created - stats.nodes_reclaimed, alone);
    EXPECT_EQ(stats.page_writes != 0, bytes_a_factor == 50);
  }
}

TEST_F(MethodsTest, TheRoundsAreThoseOfThePaper) {
  build("parallel", std::string(1024, 'a'));
  EXPECT_EQ(stats.rounds, 10);  // Example 5.1.
  build("parallel", generated({"worst-case", 8}));
  EXPECT_GE(stats.rounds, 255);  // Theorem 5.3.
}

TEST_F(MethodsTest, OnlineLcaGivesTheGrammarOfOfflineLca) {
  // The shape of a derivation tree, with equal rules numbered alike.
  const auto shape_of = [&](Symbol root) {
    std::vector<Symbol> shape;
    slp::walk_partial_parse_tree(
        rules, root, [&](Symbol leaf) { shape.push_back(leaf); },
        [&](const slp::Rule& /*rule*/) { shape.push_back(slp::kEmpty); });
    return shape;
  };
  for (std::size_t round = 1; round < 120; ++round) {
    const std::string text = test::awkward_text(random, round < 20 ? round : 1 + random() % 600);
    slp::Interner offline(rules);
    std::vector<Ranked> level;
    for (const std::uint8_t letter : bytes_of(text)) level.push_back(Ranked::letter(letter));
    while (level.size() > 1) {
      std::vector<Ranked> next;
      for (std::size_t i = 0; i < level.size();) {
        const bool replaces = lca_replaces(i == 0 ? nullptr : &level[i - 1], std::span(level).subspan(i));
        next.push_back(replaces ? Ranked::pair(offline, level[i], level[i + 1]) : level[i]);
        i += replaces ? 2 : 1;
      }
      ASSERT_LE(3 * next.size(), 2 * level.size() + 1);  // Corollary 6.1.
      level = next;
    }
    ASSERT_EQ(shape_of(build("lca", text)), shape_of(level[0].symbol)) << text;
  }
}

TEST_F(MethodsTest, EachStepOfRePairTakesAMostFrequentPair) {
  for (int round = 0; round < 200; ++round) {
    const std::string text = test::awkward_text(random, 1 + random() % 300);
    Symbol rule = rules.end();
    ASSERT_EQ(spelled(rules, build("repair", text)), text);
    for (std::vector<Symbol> rest(bytes_of(text).begin(), bytes_of(text).end());; ++rule) {
      std::map<std::pair<Symbol, Symbol>, std::pair<std::size_t, std::size_t>> counts_and_ends;
      std::size_t most = 0;
      for (std::size_t i = 0; i + 1 < rest.size(); ++i) {
        auto& [count, end] = counts_and_ends[{rest[i], rest[i + 1]}];
        if (i < end) continue;
        most = std::max(most, ++count);
        end = i + 2;
      }
      if (most < 2) {
        ASSERT_EQ(rules.end() - rule, rest.size() - 1) << text;
        break;
      }
      const slp::Rule made = rules.rule(rule);
      ASSERT_EQ((counts_and_ends[{made.left, made.right}].first), most) << text;
      std::vector<Symbol> next;
      for (std::size_t i = 0; i < rest.size(); ++i) {
        const bool replaced = i + 1 < rest.size() && rest[i] == made.left && rest[i + 1] == made.right;
        next.push_back(replaced ? rule : rest[i]);
        i += replaced ? 1 : 0;
      }
      rest = next;
    }
  }
}

TEST_F(MethodsTest, SequiturKeepsItsTwoInvariantsAfterEveryLetter) {
  for (int round = 0; round < 150; ++round) {
    const std::string text = test::awkward_text(random, 1 + random() % 150);
    Sequitur sequitur(text.size());
    for (const std::uint8_t letter : bytes_of(text)) {
      sequitur.add(letter);
      std::map<std::pair<std::uint32_t, std::uint32_t>, std::pair<std::uint32_t, std::size_t>> digrams;
      std::map<std::uint32_t, int> uses;
      for (std::uint32_t rule = 0; rule < sequitur.rule_count(); ++rule) {
        std::vector<std::uint32_t> side;
        sequitur.for_each_in(rule, [&](std::uint32_t symbol) { side.push_back(symbol); });
        ASSERT_TRUE(rule == 0 || side.size() != 1) << text;
        for (std::size_t i = 0; i < side.size(); ++i) {
          if (side[i] >= kLetters) ++uses[side[i]];
          if (i == 0) continue;
          const auto [seen, is_new] = digrams.insert({{side[i - 1], side[i]}, {rule, i}});
          ASSERT_TRUE(is_new || seen->second == std::pair(rule, i - 1)) << text;
        }
      }
      for (const auto& entry : uses) ASSERT_GE(entry.second, 2) << text;
    }
    ASSERT_EQ(spelled(rules, sequitur.to_rules(rules)), text);
  }
}

}  // namespace
}  // namespace slpack::methods
