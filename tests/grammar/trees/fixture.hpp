#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "grammar/trees/node_pool.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::grammar {

/// Six pages of 16 nodes, or of 2048 bases.
inline constexpr storage::CacheOptions kTinyCache{std::uint64_t{6} * 512, 512};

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

  void visit(Edge edge) {
    if (edge.is_leaf()) return;
    const auto [left, right] = pool_.children(edge);
    ASSERT_FALSE(left.empty() || right.empty());
    ASSERT_EQ(edge.length(), left.length() + right.length());
    ASSERT_EQ(edge.height(), std::max(left.height(), right.height()) + 1);
    ASSERT_TRUE(edge.counted() || !(left.counted() || right.counted()));
    if (!seen_.insert(edge.target()).second) return;
    imbalance_ = std::max(imbalance_, edge.height() - 1 - std::min(left.height(), right.height()));
    visit(left);
    visit(right);
  }

 private:
  NodePool& pool_;
  std::set<std::uint64_t> seen_;
  unsigned imbalance_ = 0;
};

}  // namespace slpack::grammar
