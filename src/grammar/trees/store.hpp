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

/// Whether a history joins neighbouring pieces of equal height as they come, which takes one node and opens
/// none, and leaves the schedule few to order.
inline bool pairs_equals(const Settings::Grammar& settings) {
  return settings.cost == Cost::kPageFaults && settings.schedule != Schedule::kSequential &&
         settings.tree == Tree::kAvl;
}

/// Whether a history's groups each end with their page of nodes, so that a short read touches one page.
inline bool fills_pages(const Settings::Grammar& settings) {
  return pairs_equals(settings) && settings.group_size == 0;
}

/// The most pieces of a history that wait to be joined.
inline unsigned most_pending(const Settings::Grammar& settings) {
  constexpr unsigned kMostUnpaired = 64;
  return fills_pages(settings) ? kMostUnpaired : group_size(settings);
}

/// Reads of a history, by where they were answered.
struct HistoryReads {
  std::uint64_t spelled = 0;
  /// By nodes and literals that were all resident.
  std::uint64_t resident = 0;
  std::uint64_t from_disk = 0;
};

struct StoreCounters {
  /// Nodes alive: those created less those reclaimed.
  std::uint64_t rules = 0;
  std::uint64_t rotations = 0;
  std::uint64_t nodes_created = 0;
  std::uint64_t nodes_reclaimed = 0;
  storage::PageCounters nodes;
  storage::PageCounters literals;
  /// Those that have been reported.
  HistoryReads reads;
};

/// The nodes and literals of any number of histories, which it must outlive. One thread at a time adds to
/// them.
class Store {
 public:
  Store(storage::Workspace& workspace, const StoreOptions& options);

  [[nodiscard]] StoreCounters counters() const;
  void count(const HistoryReads& reads);

  /// Returns the target at which the page of a new group ends. If little is left of this page, that is the
  /// next.
  [[nodiscard]] std::uint64_t begin_group();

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
  /// Nodes that only fill the end of a page.
  std::uint64_t padding_ = 0;
  HistoryReads reads_;
};

}  // namespace slpack::grammar
