// The heights of a node's children differ by at most one. Mirroring keeps that, so strands need no care here.

#include <algorithm>
#include <array>
#include <utility>

#include "grammar/trees/cut.hpp"
#include "grammar/trees/tree_policy.hpp"

namespace slpack::grammar {
namespace {

/// The side of the taller tree on which the lower one is attached.
enum class Side : std::uint8_t { kLeft, kRight };

/// The children of a node that is not made yet, so that a rotation discards nothing. `near` is the one on the
/// side of the attachment.
struct Children {
  NodeRef far;
  NodeRef near;
};

/// About how many leaves a tree of each height has. The length would say little, as leaves have any length.
constexpr auto kWeights = [] {
  constexpr double kGrowth = 1.8;
  std::array<double, Edge::kMaxHeight + 1> weights{1};
  for (std::size_t height = 1; height < weights.size(); ++height)
    weights[height] = weights[height - 1] * kGrowth;
  return weights;
}();

class AvlPolicy final : public TreePolicy {
 public:
  explicit AvlPolicy(NodePool& pool) : pool_(pool) {}

  NodeRef concatenate(NodeRef left, NodeRef right) override {
    if (left.empty()) return right;
    if (right.empty()) return left;
    return join(std::move(left), std::move(right));
  }

  NodeRef substring(Edge tree, std::uint64_t from, std::uint64_t count) override {
    return cut(pool_, tree, from, count,
               [this](NodeRef&& left, NodeRef&& right) { return join(std::move(left), std::move(right)); });
  }

  [[nodiscard]] double weight(Edge tree) const override { return kWeights[tree.height()]; }
  [[nodiscard]] std::uint64_t rotations() const override { return rotations_; }

 private:
  NodeRef join(NodeRef&& left, NodeRef&& right) {
    if (left.height() > right.height() + 1) {
      Children root = attach<Side::kRight>(std::move(left), std::move(right));
      return make<Side::kRight>(std::move(root.far), std::move(root.near));
    }
    if (right.height() > left.height() + 1) {
      Children root = attach<Side::kLeft>(std::move(right), std::move(left));
      return make<Side::kLeft>(std::move(root.far), std::move(root.near));
    }
    return pool_.make(std::move(left), std::move(right));
  }

  /// Goes down the spine of `tall` to the height of `low`, and restores the balance on the way back.
  template <Side side>
  Children attach(NodeRef&& tall, NodeRef&& low) {
    if (tall.height() <= low.height() + 1) return {std::move(tall), std::move(low)};
    Children top = open<side>(std::move(tall));
    Children below = attach<side>(std::move(top.near), std::move(low));
    if (std::max(below.far.height(), below.near.height()) <= top.far.height()) {
      return {std::move(top.far), make<side>(std::move(below.far), std::move(below.near))};
    }
    if (below.far.height() <= below.near.height()) {
      ++rotations_;
      return {make<side>(std::move(top.far), std::move(below.far)), std::move(below.near)};
    }
    rotations_ += 2;
    Children middle = open<side>(std::move(below.far));
    return {make<side>(std::move(top.far), std::move(middle.far)),
            make<side>(std::move(middle.near), std::move(below.near))};
  }

  template <Side side>
  Children open(NodeRef&& tree) {
    Halves<NodeRef> halves = pool_.open(std::move(tree));
    if constexpr (side == Side::kRight) {
      return {std::move(halves.left), std::move(halves.right)};
    } else {
      return {std::move(halves.right), std::move(halves.left)};
    }
  }

  template <Side side>
  NodeRef make(NodeRef&& far, NodeRef&& near) {
    if constexpr (side == Side::kRight) {
      return pool_.make(std::move(far), std::move(near));
    } else {
      return pool_.make(std::move(near), std::move(far));
    }
  }

  NodePool& pool_;
  std::uint64_t rotations_ = 0;
};

}  // namespace

std::unique_ptr<TreePolicy> make_avl_policy(NodePool& pool) { return std::make_unique<AvlPolicy>(pool); }

}  // namespace slpack::grammar
