#include "grammar/trees/store.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

namespace slpack::grammar {
namespace {

/// A group, or the parts of one copy: two for each level of the forest's bundles, and a few pending pieces.
std::uint64_t most_pieces_joined(const StoreOptions& options) {
  constexpr std::uint64_t kOtherParts = 16;
  const auto levels = static_cast<std::uint64_t>(std::bit_width(options.max_roots));
  return std::max<std::uint64_t>(most_pending(options.grammar), 2 * levels + kOtherParts);
}

}  // namespace

Store::Store(storage::Workspace& workspace, const StoreOptions& options)
    : options_(options),
      budget_(workspace.budget),
      pool_(workspace, options.nodes, NodePool::Users::kHistory),
      literals_(workspace, options.literals),
      policy_(make_policy(options.grammar.tree, pool_, options.grammar.seed)),
      joiner_(workspace.budget, *policy_, options.grammar, most_pieces_joined(options)) {}

std::uint64_t Store::begin_group() {
  // A page of the usual size. The grammar does not depend on the real one.
  constexpr std::uint64_t kNodesInPage = 4096 / sizeof(NarrowNode);
  constexpr std::uint64_t kLeastRoom = kNodesInPage / 4;
  const std::uint64_t page_end = (pool_.slot_count() / kNodesInPage + 1) * kNodesInPage;
  if (page_end - pool_.slot_count() >= kLeastRoom) return page_end;
  for (; pool_.slot_count() < page_end; ++padding_)
    std::ignore = pool_.make_sealed(Edge::leaf(0, 1), Edge::leaf(0, 1));
  return page_end + kNodesInPage;
}

StoreCounters Store::counters() const {
  const PoolCounters pool = pool_.counters();
  return {.rules = pool.live - padding_,
          .rotations = policy_->rotations(),
          .nodes_created = pool.created - padding_,
          .nodes_reclaimed = pool.reclaimed,
          .nodes = pool_.cache_counters(),
          .literals = literals_.counters(),
          .reads = reads_};
}

void Store::count(const HistoryReads& reads) {
  reads_.spelled += reads.spelled;
  reads_.resident += reads.resident;
  reads_.from_disk += reads.from_disk;
}

}  // namespace slpack::grammar
