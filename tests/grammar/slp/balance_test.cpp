#include "grammar/slp/balance.hpp"

#include "tests/grammar/methods/fixture.hpp"

namespace slpack::methods {
namespace {

using BalanceTest = MethodsTest;

TEST_F(BalanceTest, GivesLogarithmicHeightForAtMostTwiceTheRules) {
  for (const std::uint64_t n : {50, 200, 900}) {
    const std::string text = generated({"adversarial", n});
    const Symbol root = build("repair", text);
    EXPECT_GE(rules.height(root), n - 3);
    for (const auto kind : {Paths::kHeavy, Paths::kLongest}) {
      slp::Slp balanced(workspace);
      const Symbol top = slp::balance(rules, root, kind, balanced);
      EXPECT_TRUE(spelled(balanced, top) == text);
      EXPECT_LE(balanced.height(top), 4 * std::bit_width(text.size()));
      EXPECT_LE(slp::Reach(balanced, top).rules, 2 * size_of(root));
    }
  }
}

TEST_F(BalanceTest, BoundsTheHeightOfRandomGrammars) {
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
    slp::Slp balanced(workspace);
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
