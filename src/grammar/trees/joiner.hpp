#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grammar/trees/schedule.hpp"
#include "grammar/trees/tree_policy.hpp"
#include "storage/memory_budget.hpp"

namespace slpack::grammar {

/// Concatenates many trees under one policy, in the order that a schedule gives.
class Joiner {
 public:
  /// What a piece weighs: what its policy says, or its length, as in the papers.
  enum class Weight { kPolicy, kLength };

  /// Draws the memory for joining up to `max_pieces` at a time.
  Joiner(storage::MemoryBudget& budget, TreePolicy& policy, const Settings::Grammar& settings,
         std::uint64_t max_pieces, Weight weight = Weight::kPolicy);

  /// Takes the references out of `pieces`, none of which may be empty.
  [[nodiscard]] NodeRef join(std::span<NodeRef> pieces);

 private:
  TreePolicy& policy_;
  const Weight weight_;
  Scheduler scheduler_;
  storage::Reservation reservation_;
  std::vector<double> weights_;
};

}  // namespace slpack::grammar
