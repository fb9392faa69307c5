#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grammar/trees/node_pool.hpp"
#include "grammar/trees/tree_policy.hpp"
#include "storage/memory_budget.hpp"

namespace slpack::grammar {

/// The index of the last of the ascending `starts` that is at most `position`. The first must be.
inline std::size_t index_holding(std::span<const std::uint64_t> starts, std::uint64_t position) {
  // Free of branches, which std::upper_bound is not, and positions are unpredictable.
  std::size_t first = 0;
  for (std::size_t size = starts.size(); size > 1;) {
    const std::size_t half = size / 2;
    first = starts[first + half] <= position ? first + half : first;
    size -= half;
  }
  return first;
}

/// A text as a bounded list of sealed trees. Appending one rewrites no spine.
///
/// A bundle is the concatenation of 2^level roots from a multiple of 2^level on. Bundles are made when first
/// needed and then kept, so a range over r roots is O(log r) trees, however often it is asked for. When the
/// list is full, the bundles of two become the roots.
class Forest {
 public:
  Forest(storage::MemoryBudget& budget, NodePool& pool, TreePolicy& policy, std::uint32_t max_roots);

  [[nodiscard]] std::uint64_t length() const { return length_; }

  /// Seals a tree that is not empty, and puts it at the end.
  void append(NodeRef tree);
  /// Forgets the roots. Their nodes stay.
  void clear();

  [[nodiscard]] PlacedTree root_at(std::uint64_t position) const {
    const std::size_t index = index_holding(starts_, position);
    return {starts_[index], roots_[index]};
  }

  [[nodiscard]] const std::vector<std::uint64_t>& starts() const { return starts_; }
  [[nodiscard]] const std::vector<Edge>& roots() const { return roots_; }

  /// The largest tree at hand that holds `from`, and if it starts there, ends by `to` or is one root.
  [[nodiscard]] PlacedTree tree_for(std::uint64_t from, std::uint64_t to);

  /// Adds trees to `parts` that together spell the symbols [from, to).
  void cover(std::uint64_t from, std::uint64_t to, std::vector<NodeRef>& parts);

 private:
  Edge bundle(std::size_t first, std::size_t count);
  void pair_roots();

  NodePool& pool_;
  TreePolicy& policy_;
  std::size_t max_roots_;
  storage::Reservation reservation_;
  std::uint64_t length_ = 0;
  std::vector<std::uint64_t> starts_;
  std::vector<Edge> roots_;
  /// A bundle is kept at the index of the first root of its second half. Empty if it has not been made.
  std::vector<Edge> bundles_;
};

}  // namespace slpack::grammar
