#include "grammar/trees/joiner.hpp"

#include <utility>

namespace slpack::grammar {

Joiner::Joiner(storage::MemoryBudget& budget, TreePolicy& policy, const Settings::Grammar& settings,
               std::uint64_t max_pieces, Weight weight)
    : policy_(policy),
      weight_(weight),
      scheduler_(settings),
      reservation_(budget, scheduler_.memory_for(max_pieces) + max_pieces * sizeof(double),
                   "the schedule for grammar.group_size") {
  weights_.reserve(max_pieces);
}

NodeRef Joiner::join(std::span<NodeRef> pieces) {
  if (pieces.empty()) return {};
  if (pieces.size() > 1) {
    weights_.clear();
    for (const NodeRef& piece : pieces) {
      weights_.push_back(weight_ == Weight::kLength ? static_cast<double>(piece.length())
                                                    : policy_.weight(piece.edge()));
    }
    for (const Join step : scheduler_.order(weights_)) {
      pieces[step.left] = policy_.concatenate(std::move(pieces[step.left]), std::move(pieces[step.right]));
    }
  }
  return std::move(pieces.front());
}

}  // namespace slpack::grammar
