#include "grammar/trees/joiner.hpp"

#include <cmath>
#include <utility>

namespace slpack::grammar {

Joiner::Joiner(storage::MemoryBudget& budget, NodePool& pool, TreePolicy& policy,
               const Settings::Grammar& settings, std::uint64_t max_pieces, Weight weight)
    : pool_(pool),
      policy_(policy),
      weight_(weight),
      prices_faults_(prices_faults(settings)),
      scheduler_(settings),
      reservation_(budget,
                   scheduler_.memory_for(max_pieces) + max_pieces * (sizeof(double) + sizeof(ColdSpines)),
                   "the schedule for grammar.group_size") {
  weights_.reserve(max_pieces);
}

double Joiner::weight_of(Edge tree) const {
  return weight_ == Weight::kLength ? static_cast<double>(tree.length()) : policy_.weight(tree);
}

/// Of the left spine, on the scale of the weights' logarithms.
double Joiner::cold_levels(Edge tree) {
  while (tree.counted()) tree = pool_.children(tree).left;
  return tree.is_leaf() ? 0 : std::log2(weight_of(tree));
}

NodeRef Joiner::join(std::span<NodeRef> pieces) {
  if (pieces.empty()) return {};
  if (pieces.size() > 1) {
    weights_.clear();
    cold_.clear();
    for (const NodeRef& piece : pieces) {
      weights_.push_back(weight_of(piece.edge()));
      if (prices_faults_ && pieces.size() > 2)
        cold_.push_back({cold_levels(piece.edge()), cold_levels(piece.edge().flipped())});
    }
    for (const Join step : scheduler_.order(weights_, cold_)) {
      pieces[step.left] = policy_.concatenate(std::move(pieces[step.left]), std::move(pieces[step.right]));
    }
  }
  return std::move(pieces.front());
}

}  // namespace slpack::grammar
