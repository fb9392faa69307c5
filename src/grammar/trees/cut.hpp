#pragma once

// Substrings, for any policy. A range is covered by the subtrees that hang inside the paths to its two ends.
// Each side is joined from the bottom up, so that every join is of trees of similar size, and the differences
// in height add up to O(height). `join` takes two NodeRefs that are not empty, and returns one.

#include <cstdint>
#include <optional>

#include "grammar/trees/node_pool.hpp"

namespace slpack::grammar {

/// Moves `tree`, and `from` with it, down to the lowest subtree that holds [from, from + count). Returns that
/// one's children, unless it is a leaf or the range is all of it.
template <typename Nodes>
std::optional<Halves<Edge>> descend_to_range(Nodes& pool, Edge& tree, std::uint64_t& from,
                                             std::uint64_t count) {
  while (!tree.is_leaf() && count != tree.length()) {
    const auto [left, right] = pool.descend(tree);
    if (from >= left.length()) {
      from -= left.length();
      tree = right;
    } else if (from + count <= left.length()) {
      tree = left;
    } else {
      return Halves<Edge>{left, right};
    }
  }
  return std::nullopt;
}

/// The first `count` symbols of a tree; at least one.
template <typename Join>
NodeRef cut_prefix(NodePool& pool, Edge tree, std::uint64_t count, const Join& join) {
  while (count != tree.length()) {
    if (tree.is_leaf()) return pool.share(tree.slice(0, count));
    const auto [left, right] = pool.descend(tree);
    if (count > left.length()) {
      if (!left.is_leaf()) pool.prefetch(left);
      NodeRef rest = cut_prefix(pool, right, count - left.length(), join);
      return join(pool.share(left), std::move(rest));
    }
    tree = left;
  }
  return pool.share(tree);
}

/// The last `count` symbols of a tree; at least one.
template <typename Join>
NodeRef cut_suffix(NodePool& pool, Edge tree, std::uint64_t count, const Join& join) {
  while (count != tree.length()) {
    if (tree.is_leaf()) return pool.share(tree.slice(tree.length() - count, count));
    const auto [left, right] = pool.descend(tree);
    if (count > right.length()) {
      if (!right.is_leaf()) pool.prefetch(right);
      NodeRef rest = cut_suffix(pool, left, count - right.length(), join);
      return join(std::move(rest), pool.share(right));
    }
    tree = right;
  }
  return pool.share(tree);
}

/// The symbols [from, from + count) of a tree.
template <typename Join>
NodeRef cut(NodePool& pool, Edge tree, std::uint64_t from, std::uint64_t count, const Join& join) {
  if (count == 0) return {};
  const std::optional<Halves<Edge>> halves = descend_to_range(pool, tree, from, count);
  if (!halves) return pool.share(tree.is_leaf() ? tree.slice(from, count) : tree);
  const auto [left, right] = *halves;
  const std::uint64_t in_left = left.length() - from;
  NodeRef head = cut_suffix(pool, left, in_left, join);
  return join(std::move(head), cut_prefix(pool, right, count - in_left, join));
}

}  // namespace slpack::grammar
