#pragma once

#include <cstdint>
#include <memory>

#include "grammar/trees/joiner.hpp"
#include "grammar/trees/literal_store.hpp"
#include "grammar/trees/node_pool.hpp"
#include "grammar/trees/speller.hpp"
#include "grammar/trees/tree_policy.hpp"
#include "slpack/settings.hpp"
#include "storage/page_cache.hpp"
#include "storage/workspace.hpp"

namespace slpack::grammar {

struct StoreOptions {
  storage::CacheOptions nodes;
  storage::CacheOptions literals;
  Settings::Grammar grammar;
  /// Bound on the roots in each history's forest, which take 40 bytes of memory each.
  std::uint32_t max_roots = 8192;
};

struct StoreCounters {
  /// Nodes alive: those created less those reclaimed.
  std::uint64_t rules = 0;
  std::uint64_t rotations = 0;
  std::uint64_t nodes_created = 0;
  std::uint64_t nodes_reclaimed = 0;
  storage::CacheCounters nodes;
  storage::CacheCounters literals;
};

/// The nodes and literals of any number of histories, which it must outlive. All of them are for one thread.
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
  [[nodiscard]] Speller& speller() { return speller_; }

 private:
  StoreOptions options_;
  storage::MemoryBudget& budget_;
  NodePool pool_;
  LiteralStore literals_;
  Speller speller_;
  std::unique_ptr<TreePolicy> policy_;
  Joiner joiner_;
};

}  // namespace slpack::grammar
