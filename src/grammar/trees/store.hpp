#pragma once

#include <cstdint>
#include <memory>

#include "grammar/trees/joiner.hpp"
#include "grammar/trees/literal_store.hpp"
#include "grammar/trees/node_pool.hpp"
#include "grammar/trees/tree_policy.hpp"
#include "slpack/settings.hpp"
#include "storage/page_file.hpp"
#include "storage/workspace.hpp"

namespace slpack::grammar {

struct StoreOptions {
  storage::PageOptions nodes;
  storage::PageOptions literals;
  Settings::Grammar grammar;
  /// Bound on the roots in each history's forest, which take 40 bytes of memory each.
  std::uint32_t max_roots = 8192;
};

/// Whether a history's groups are sized to end with a page of nodes, so that a short read touches one page.
/// That needs a schedule that makes about one node a piece, and that the size was left open.
inline bool fills_pages(const Settings::Grammar& settings) {
  return prices_faults(settings) && settings.schedule == Schedule::kGrouped && settings.tree == Tree::kAvl &&
         settings.group_size == 0;
}

/// Narrow nodes in a page of the usual size. The grammar does not depend on the real one.
inline constexpr std::uint64_t kNodesInPage = 4096 / sizeof(NarrowNode);
/// With less room than this in a page, a group goes on to the end of the next.
inline constexpr std::uint64_t kLeastRoomForGroup = kNodesInPage / 4;

struct StoreCounters {
  /// Nodes alive: those created less those reclaimed.
  std::uint64_t rules = 0;
  std::uint64_t rotations = 0;
  std::uint64_t nodes_created = 0;
  std::uint64_t nodes_reclaimed = 0;
  storage::PageCounters nodes;
  storage::PageCounters literals;
};

/// The nodes and literals of any number of histories, which it must outlive. One thread at a time adds to
/// them.
class Store {
 public:
  Store(storage::Workspace& workspace, const StoreOptions& options);

  [[nodiscard]] StoreCounters counters() const;

  [[nodiscard]] const StoreOptions& options() const { return options_; }
  [[nodiscard]] storage::MemoryBudget& budget() { return budget_; }
  [[nodiscard]] NodePool& pool() { return pool_; }
  [[nodiscard]] LiteralStore& literals() { return literals_; }
  [[nodiscard]] TreePolicy& policy() { return *policy_; }
  [[nodiscard]] Joiner& joiner() { return joiner_; }

 private:
  StoreOptions options_;
  storage::MemoryBudget& budget_;
  NodePool pool_;
  LiteralStore literals_;
  std::unique_ptr<TreePolicy> policy_;
  Joiner joiner_;
};

}  // namespace slpack::grammar
