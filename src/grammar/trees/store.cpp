#include "grammar/trees/store.hpp"

#include <algorithm>
#include <bit>

namespace slpack::grammar {
namespace {

/// A group, or the parts of one copy: two for each level of the forest's bundles, and a few pending pieces.
std::uint64_t most_pieces_joined(const StoreOptions& options) {
  constexpr std::uint64_t kOtherParts = 16;
  const auto levels = static_cast<std::uint64_t>(std::bit_width(options.max_roots));
  const std::uint64_t group =
      fills_pages(options.grammar) ? kNodesInPage + kLeastRoomForGroup : group_size(options.grammar);
  return std::max<std::uint64_t>(group, 2 * levels + kOtherParts);
}

}  // namespace

Store::Store(storage::Workspace& workspace, const StoreOptions& options)
    : options_(options),
      budget_(workspace.budget),
      pool_(workspace, options.nodes, NodePool::Users::kHistory),
      literals_(workspace, options.literals),
      policy_(make_policy(options.grammar.tree, pool_, options.grammar.seed)),
      joiner_(workspace.budget, pool_, *policy_, options.grammar, most_pieces_joined(options)) {}

StoreCounters Store::counters() const {
  const PoolCounters pool = pool_.counters();
  return {.rules = pool.live,
          .rotations = policy_->rotations(),
          .nodes_created = pool.created,
          .nodes_reclaimed = pool.reclaimed,
          .nodes = pool_.cache_counters(),
          .literals = literals_.counters()};
}

}  // namespace slpack::grammar
