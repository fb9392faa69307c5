#include "grammar/trees/speller.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "grammar/trees/cut.hpp"

namespace slpack::grammar {

void Speller::read(Edge tree, std::uint64_t from, std::uint64_t count, std::uint8_t* packed,
                   std::uint64_t at) {
  descend_to_range(nodes_, tree, from, count);
  if (tree.is_leaf()) {
    literals_.read(tree.slice(from, count), packed, at);
  } else {
    walk({0, tree}, {from, from + count, packed, at});
  }
}

void Speller::walk(const PlacedTree& top, const Wanted& request) {
  const std::uint64_t from = request.from;
  const std::uint64_t to = request.to;
  std::size_t nodes = 0;
  std::size_t leaves = 0;
  round_[0] = top;
  for (std::size_t opening = 1; opening != 0;) {
    if (waiting_.size() < nodes + 2 * kRound) waiting_.resize(nodes + 2 * kRound);
    // A child is written to both lists, and kept by one or by neither: a branch here could not be predicted.
    const auto add = [&, waiting = waiting_.data()](std::uint64_t start, Edge child, bool wanted) {
      waiting[nodes] = leaves_[leaves] = {start, child};
      const auto kept = static_cast<std::size_t>(wanted);
      const auto is_leaf = static_cast<std::size_t>(child.is_leaf());
      nodes += kept & ~is_leaf;
      leaves += kept & is_leaf;
    };
    for (const PlacedTree& parent : std::span(round_).first(opening)) {
      const auto [left, right] = nodes_.children(parent.tree);
      const std::uint64_t middle = parent.start + left.length();
      add(middle, right, middle < to);
      add(parent.start, left, from < middle);
    }

    opening = std::min(nodes, kRound);
    nodes -= opening;
    for (std::size_t i = 0; i < opening; ++i) {
      round_[i] = waiting_[nodes + i];
      nodes_.prefetch(round_[i].tree);
    }
    if (leaves >= kLeafBatch || opening == 0) write_leaves(std::exchange(leaves, 0), request);
  }
}

void Speller::write_leaves(std::size_t count, const Wanted& request) {
  const auto leaves = std::span(leaves_).first(count);
  for (PlacedTree& leaf : leaves) {
    const std::uint64_t first = std::max(leaf.start, request.from);
    leaf = {first, leaf.tree.slice(first - leaf.start, std::min(leaf.end(), request.to) - first)};
    literals_.prefetch(leaf.tree);
  }
  for (const PlacedTree& leaf : leaves) {
    literals_.read(leaf.tree, request.packed, request.at + (leaf.start - request.from));
  }
}

}  // namespace slpack::grammar
