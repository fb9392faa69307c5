#pragma once

#include <cstdint>
#include <memory>

#include "grammar/trees/node_pool.hpp"
#include "slpack/settings.hpp"

namespace slpack::grammar {

/// One way to keep the persistent trees of a pool balanced. No operation changes the text of an existing
/// tree. The pool must outlive the policy.
class TreePolicy {
 public:
  virtual ~TreePolicy() = default;

  /// Either text may be empty.
  [[nodiscard]] virtual NodeRef concatenate(NodeRef left, NodeRef right) = 0;
  /// The symbols [from, from + count) of a live tree.
  [[nodiscard]] virtual NodeRef substring(Edge tree, std::uint64_t from, std::uint64_t count) = 0;
  /// What a schedule takes for a tree's size: a concatenation costs about |log(left) - log(right)|.
  [[nodiscard]] virtual double weight(Edge tree) const = 0;
  /// A double rotation counts as two.
  [[nodiscard]] virtual std::uint64_t rotations() const = 0;
};

/// AVL grammars (Rytter 2003). A concatenation makes O(|difference of heights| + 1) nodes, and a substring
/// O(height).
std::unique_ptr<TreePolicy> make_avl_policy(NodePool& pool);

/// Randomised grammars (Kurpilyansky 2014, section 4): treaps that draw lots at each merge, weighted by
/// length, and store no priorities. Either operation makes O(log length) nodes in expectation.
std::unique_ptr<TreePolicy> make_treap_policy(NodePool& pool, std::uint64_t seed);

inline std::unique_ptr<TreePolicy> make_policy(Tree tree, NodePool& pool, std::uint64_t seed) {
  return tree == Tree::kAvl ? make_avl_policy(pool) : make_treap_policy(pool, seed);
}

}  // namespace slpack::grammar
