// Each gap between two symbols is equally likely to be the root. A leaf cannot be split by a merge, so a lot
// that falls inside one goes to the seam beside it. With leaves of one letter this is the paper's algorithm.

#include <algorithm>
#include <random>
#include <utility>

#include "grammar/trees/cut.hpp"
#include "grammar/trees/tree_policy.hpp"

namespace slpack::grammar {
namespace {

class TreapPolicy final : public TreePolicy {
 public:
  TreapPolicy(NodePool& pool, std::uint64_t seed) : pool_(pool), random_(seed) {}

  NodeRef concatenate(NodeRef left, NodeRef right) override {
    if (left.empty()) return right;
    if (right.empty()) return left;
    const std::uint64_t gap = 1 + draw_below(left.length() + right.length() - 1);
    if (gap < left.length() && !left.edge().is_leaf()) {
      Halves<NodeRef> halves = pool_.open(std::move(left));
      return pool_.make(std::move(halves.left), concatenate(std::move(halves.right), std::move(right)));
    }
    if (gap > left.length() && !right.edge().is_leaf()) {
      Halves<NodeRef> halves = pool_.open(std::move(right));
      return pool_.make(concatenate(std::move(left), std::move(halves.left)), std::move(halves.right));
    }
    return pool_.make(std::move(left), std::move(right));
  }

  // Whole leaves keep their places, as in the paper's split. A leaf that is cut short draws lots again: it
  // would otherwise keep the high place that its length had earned, and such places can pile up.
  NodeRef substring(Edge tree, std::uint64_t from, std::uint64_t count) override {
    if (count == 0) return {};
    const Edge head = cut_leaf_after(tree, from, count);
    const std::uint64_t rest = count - head.length();
    const Edge tail = cut_leaf_after(tree.flipped(), tree.length() - from - count, rest).flipped();
    NodeRef body = cut(
        pool_, tree, from + head.length(), rest - tail.length(),
        [this](NodeRef&& left, NodeRef&& right) { return pool_.make(std::move(left), std::move(right)); });
    return concatenate(concatenate(pool_.share(head), std::move(body)), pool_.share(tail));
  }

  [[nodiscard]] double weight(Edge tree) const override { return static_cast<double>(tree.length()); }
  [[nodiscard]] std::uint64_t rotations() const override { return 0; }

 private:
  /// If `at` is inside a leaf, what follows in that leaf, up to `limit` symbols. Empty between two leaves.
  Edge cut_leaf_after(Edge tree, std::uint64_t at, std::uint64_t limit) {
    while (at != 0 && !tree.is_leaf()) {
      const auto [left, right] = pool_.children(tree);
      tree = at < left.length() ? left : right;
      if (at >= left.length()) at -= left.length();
    }
    return at == 0 ? Edge{} : tree.slice(at, std::min(limit, tree.length() - at));
  }

  /// The standard's distributions differ between libraries, and a seed must give one grammar everywhere.
  std::uint64_t draw_below(std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(random_()) * bound) >> 64);
  }

  NodePool& pool_;
  std::mt19937_64 random_;
};

}  // namespace

std::unique_ptr<TreePolicy> make_treap_policy(NodePool& pool, std::uint64_t seed) {
  return std::make_unique<TreapPolicy>(pool, seed);
}

}  // namespace slpack::grammar
