#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "grammar/trees/node_pool.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::grammar {

/// Six pages of 16 nodes, or of 2048 bases.
inline constexpr storage::PageOptions kTinyCache{std::uint64_t{6} * 512, 512};

class GrammarTest : public testing::Test {
 protected:
  test::TempFolder folder;
  test::FaultyFileSystem files;
  storage::MemoryBudget budget{64 * kMiB};
  storage::Workspace workspace{files, budget, folder.path()};
};

/// The nodes that some trees reach. Each edge's length and height is checked against the node it names.
class Census {
 public:
  explicit Census(NodePool& pool) : pool_(pool) {}

  [[nodiscard]] std::size_t nodes() const { return seen_.size(); }
  /// The greatest difference between the heights of two siblings.
  [[nodiscard]] unsigned imbalance() const { return imbalance_; }

  /// Returns the height that the walk finds.
  unsigned visit(Edge edge) {
    if (edge.is_leaf()) return 0;
    const auto [left, right] = pool_.children(edge);
    EXPECT_FALSE(left.empty() || right.empty());
    EXPECT_EQ(edge.length(), left.length() + right.length());
    EXPECT_TRUE(edge.counted() || !(left.counted() || right.counted()));
    if (!seen_.contains(edge.target())) {
      const auto [lower, higher] = std::minmax({visit(left), visit(right)});
      imbalance_ = std::max(imbalance_, higher - lower);
      seen_[edge.target()] = higher + 1;
    }
    EXPECT_EQ(edge.height(), seen_[edge.target()]);
    return seen_[edge.target()];
  }

 private:
  NodePool& pool_;
  /// Heights, by node.
  std::map<std::uint64_t, unsigned> seen_;
  unsigned imbalance_ = 0;
};

}  // namespace slpack::grammar
