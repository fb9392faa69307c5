#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <vector>

#include "grammar/trees/tree_policy.hpp"
#include "tests/grammar/trees/fixture.hpp"
#include "tests/support/error_of.hpp"

namespace slpack::grammar {
namespace {

/// The addresses that a tree's leaves name, negated on the other strand.
using Text = std::vector<std::int64_t>;

Text mirrored(Text text) {
  std::ranges::reverse(text);
  for (std::int64_t& symbol : text) symbol = -symbol;
  return text;
}

Text spell(NodePool& pool, Edge tree) {
  if (tree.reversed()) return mirrored(spell(pool, tree.flipped()));
  Text text;
  if (tree.is_leaf()) {
    for (std::uint64_t i = 0; i < tree.length(); ++i)
      text.push_back(static_cast<std::int64_t>(tree.target() + i));
    return text;
  }
  const auto [left, right] = pool.children(tree);
  text = spell(pool, left);
  const Text rest = spell(pool, right);
  text.insert(text.end(), rest.begin(), rest.end());
  return text;
}

class PoolTest : public GrammarTest {
 protected:
  NodeRef letter(std::uint64_t address) { return pool.share(Edge::leaf(address, 1)); }

  NodeRef letters(TreePolicy& policy, std::uint64_t count) {
    NodeRef tree;
    for (std::uint64_t i = 1; i <= count; ++i) tree = policy.concatenate(std::move(tree), letter(i));
    return tree;
  }

  NodePool pool{workspace, kTinyCache};
};

class TreeTest : public PoolTest, public testing::WithParamInterface<Tree> {
 protected:
  struct Sample {
    NodeRef tree;
    Text text;
  };

  /// A new leaf, a substring, a reverse complement or a concatenation.
  Sample derive(const Sample& a, const Sample& b) {
    const std::uint64_t choice = random() % 10;
    if (choice == 0) {
      const std::uint64_t address = 1 + (random() >> 18);
      Text text(1 + random() % 9);
      std::iota(text.begin(), text.end(), address);
      return {pool.share(Edge::leaf(address, text.size())), text};
    }
    if (choice == 1) return {pool.share(a.tree.edge().flipped()), mirrored(a.text)};
    if (choice < 5 || a.text.size() + b.text.size() > 600) {
      const std::uint64_t from = random() % (a.text.size() + 1);
      const std::uint64_t count = random() % (a.text.size() - from + 1);
      const auto part = std::span(a.text).subspan(from, count);
      return {policy->substring(a.tree.edge(), from, count), {part.begin(), part.end()}};
    }
    Text text = a.text;
    text.insert(text.end(), b.text.begin(), b.text.end());
    return {policy->concatenate(pool.share(a.tree.edge()), pool.share(b.tree.edge())), text};
  }

  std::unique_ptr<TreePolicy> policy = make_policy(GetParam(), pool, 1);
  std::mt19937_64 random{1};
};

TEST_P(TreeTest, MatchesPlainTextsAndKeepsExactlyTheReachableNodes) {
  std::vector<Sample> samples(12);
  std::vector<Edge> sealed;
  for (int step = 0; step < 3000; ++step) {
    const Sample& first = samples[random() % samples.size()];
    Sample made = derive(first, samples[random() % samples.size()]);
    if (step % 97 == 0) {
      sealed.push_back(pool.seal(std::move(made.tree)));
      made.tree = pool.share(sealed.back());
    }
    ASSERT_EQ(spell(pool, made.tree.edge()), made.text) << "step " << step;
    Sample& replaced = samples[random() % samples.size()];
    ASSERT_EQ(spell(pool, replaced.tree.edge()), replaced.text) << "step " << step;
    replaced = std::move(made);
    if (step % 20 != 0) continue;

    Census census(pool);
    for (const Sample& sample : samples) census.visit(sample.tree.edge());
    for (const Edge root : sealed) census.visit(root);
    ASSERT_EQ(pool.counters().live, census.nodes());
    ASSERT_TRUE(GetParam() != Tree::kAvl || census.imbalance() <= 1);
  }
  EXPECT_GT(pool.cache_counters().reads, 1000U);
}

TEST_P(TreeTest, StaysLowAndFreesEverything) {
  {
    const NodeRef tree = letters(*policy, 4096);
    EXPECT_EQ(pool.counters().live, 4095U);
    EXPECT_LE(tree.height(), GetParam() == Tree::kAvl ? 13U : 36U);
  }
  EXPECT_EQ(pool.counters().live, 0U);
}

TEST_P(TreeTest, StaysLowWhenLongLeavesAreCutShort) {
  constexpr std::uint64_t kLong = std::uint64_t{1} << 30;
  NodeRef tree;
  for (int step = 0; step < 1000; ++step) {
    tree = policy->concatenate(pool.share(Edge::leaf(1, kLong)), std::move(tree));
    tree = policy->substring(tree.edge(), kLong - 1, tree.length() - kLong + 1);
  }
  EXPECT_EQ(tree.length(), 1000U);
  EXPECT_LE(tree.height(), 32U);
}

TEST_P(TreeTest, SealsASharedNodeOnce) {
  NodeRef tree = letters(*policy, 3);
  for (int step = 0; step < 40; ++step) {
    const Edge edge = tree.edge();
    tree = policy->concatenate(pool.share(edge), pool.share(edge.flipped(step % 2 == 0)));
  }
  const std::uint64_t from = tree.length() / 3;
  const Text before = spell(pool, policy->substring(tree.edge(), from, 200).edge());
  const std::uint64_t live = pool.counters().live;
  const Edge sealed = pool.seal(std::move(tree));
  EXPECT_EQ(sealed.length(), std::uint64_t{3} << 40);
  EXPECT_EQ(pool.counters().live, live);
  EXPECT_EQ(spell(pool, policy->substring(sealed, from, 200).edge()), before);
}

INSTANTIATE_TEST_SUITE_P(Policies, TreeTest, testing::Values(Tree::kAvl, Tree::kTreap));

TEST_F(PoolTest, AvlRotatesAsInsertingInOrderDoes) {
  // Ascending keys make a perfect tree of 2^k - 1 nodes with one rotation a key, except for k of the keys.
  // Every second letter only completes a pair, so the keys here are the 127 gaps between pairs.
  const auto avl = make_avl_policy(pool);
  EXPECT_EQ(letters(*avl, 256).height(), 8U);
  EXPECT_EQ(avl->rotations(), 127U - 7U);
}

TEST_F(PoolTest, TreapRootsAreUniformOverTheGaps) {
  const auto treap = make_treap_policy(pool, 1);
  std::vector<int> roots(8);
  for (int trial = 0; trial < 7000; ++trial) {
    NodeRef left = letters(*treap, 5);
    const NodeRef whole = treap->concatenate(std::move(left), letters(*treap, 6));
    const NodeRef part = treap->substring(whole.edge(), 1, 8);
    ++roots.at(pool.children(part.edge()).left.length());
  }
  for (std::size_t gap = 1; gap < roots.size(); ++gap) EXPECT_NEAR(roots[gap], 1000, 120) << gap;
}

TEST_F(PoolTest, SharingASealedTreeTouchesNoPage) {
  const Edge sealed = pool.seal(letters(*make_avl_policy(pool), 100));
  const storage::PageCounters before = pool.cache_counters();
  EXPECT_EQ(pool.share(sealed).edge(), sealed);
  EXPECT_EQ(pool.cache_counters(), before);
}

TEST_F(PoolTest, ASaturatedCountKeepsItsNodeForGood) {
  for (const unsigned references : {Node::kSaturated - 1, Node::kSaturated + 5}) {
    std::vector<NodeRef> held;
    held.push_back(pool.make(letter(1), letter(2)));
    while (held.size() < references) held.push_back(pool.share(held.front().edge()));
    held.resize(1);
    EXPECT_EQ(spell(pool, held.front().edge()), (Text{1, 2}));
    held.clear();
    EXPECT_EQ(pool.counters().live, references < Node::kSaturated ? 0U : 1U);
  }
}

TEST_F(PoolTest, AFaultInADestructorIsThrownByTheNextOperation) {
  {
    const NodeRef tree = letters(*make_avl_policy(pool), 1000);
    files.fail(test::FaultyFileSystem::Operation::kRead, 1);
  }
  EXPECT_THAT(test::error_of([&] { return pool.make(letter(1), letter(2)); }),
              testing::HasSubstr("injected fault"));
}

}  // namespace
}  // namespace slpack::grammar
