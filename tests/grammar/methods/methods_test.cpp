#include <gtest/gtest.h>

#include <map>

#include "grammar/methods/lca.hpp"
#include "grammar/methods/sequitur.hpp"
#include "grammar/methods/test_texts.hpp"
#include "grammar/slp/balance.hpp"
#include "grammar/slp/walk.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::methods {
namespace {

using slp::kLetters;
using slp::Symbol;

class MethodsTest : public testing::Test {
 protected:
  Symbol build(std::string_view method, const std::string& text, unsigned threads = 1) {
    stats = {};
    const auto builder = find_method(method).make(
        {workspace, settings, threads, "text", rules, stats, [](const Progress& /*progress*/) {}});
    builder->add(bytes_of(text));
    return builder->finish();
  }
  static std::string spelled(slp::Slp& grammar, Symbol root) {
    std::string text(grammar.length(root), ' ');
    slp::Expander(grammar).read(root, 0, {reinterpret_cast<std::uint8_t*>(text.data()), text.size()});
    return text;
  }
  static std::string generated(const GenerateRequest& request) {
    std::string text;
    write_test_text(request, [&](std::string_view part) { text += part; });
    return text;
  }
  std::uint64_t size_of(Symbol root) { return slp::Reach(rules, root).rules; }

  test::TempFolder folder;
  storage::MemoryBudget budget{256 * kMiB};
  storage::Workspace workspace{storage::real_file_system(), budget, folder.path()};
  slp::Slp rules{workspace, {16 * kMiB}};
  Settings settings;
  Stats stats;
  test::Random random{1};
};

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
  const std::string text = test::random_text(random, 150'000);
  settings.cache.size = 256 * kKiB;
  const std::uint64_t alone = size_of(build("parallel", text, 1));
  const Symbol root = build("parallel", text, 4);
  EXPECT_TRUE(spelled(rules, root) == text);
  EXPECT_EQ(size_of(root), alone);
  EXPECT_EQ(stats.nodes_created - stats.nodes_reclaimed, alone);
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
    slp::Interner offline(rules, {kMiB});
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

TEST_F(MethodsTest, BalancingGivesLogarithmicHeightForAtMostTwiceTheRules) {
  for (const std::uint64_t n : {50, 200, 900}) {
    const std::string text = generated({"adversarial", n});
    const Symbol root = build("repair", text);
    EXPECT_GE(rules.height(root), n - 3);
    for (const auto kind : {Paths::kHeavy, Paths::kLongest}) {
      slp::Slp balanced(workspace, {kMiB});
      const Symbol top = slp::balance(rules, root, kind, balanced);
      EXPECT_TRUE(spelled(balanced, top) == text);
      EXPECT_LE(balanced.height(top), 4 * std::bit_width(text.size()));
      EXPECT_LE(slp::Reach(balanced, top).rules, 2 * size_of(root));
    }
  }
}

TEST_F(MethodsTest, BalancingBoundsTheHeightOfRandomGrammars) {
  for (int round = 0; round < 30; ++round) {
    // Each rule is mostly the last one and a short one, so the grammar is deep and has many paths.
    std::vector<Symbol> made = {'a', 'b'};
    while (made.size() < 3000) {
      const Symbol other = made[random() % 40 == 0 ? random() % made.size()
                                                   : random() % std::min<std::size_t>(made.size(), 9)];
      const Symbol last = made[made.size() - 1 - random() % 2];
      if (rules.length(last) >> 55 != 0) break;
      made.push_back(random() % 300 == 0
                         ? rules.run(last, 3)
                         : (random() % 2 == 0 ? rules.pair(last, other) : rules.pair(other, last)));
    }
    slp::Slp balanced(workspace, {kMiB});
    const Symbol top = slp::balance(rules, made.back(), Paths::kHeavy, balanced);
    const std::uint64_t length = rules.length(made.back());
    ASSERT_EQ(balanced.length(top), length);
    EXPECT_LE(balanced.height(top), 4 * std::bit_width(length));
    EXPECT_LE(slp::Reach(balanced, top).rules, 2 * size_of(made.back()));
    std::array<std::uint8_t, 200> ours{};
    std::array<std::uint8_t, 200> theirs{};
    const std::uint64_t from = random() % (length - ours.size());
    slp::Expander(balanced).read(top, from, ours);
    slp::Expander(rules).read(made.back(), from, theirs);
    EXPECT_EQ(ours, theirs);
  }
}

}  // namespace
}  // namespace slpack::methods
