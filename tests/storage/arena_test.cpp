#include <gtest/gtest.h>

#include <array>
#include <random>
#include <set>
#include <thread>
#include <utility>
#include <vector>

#include "storage/paged_arena.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

using Value = std::array<std::uint64_t, 4>;
using Arena = PagedArena<Value>;

class PagedArenaTest : public testing::Test {
 protected:
  test::TempFolder folder;
  MemoryBudget budget{16 * kMiB};
  Workspace workspace{real_file_system(), budget, folder.path()};
  Arena arena{workspace, {1024, 256}};
};

TEST_F(PagedArenaTest, KeepsValuesAndGrowsOnlyWhenNoSlotIsFree) {
  std::vector<std::pair<Arena::Id, Value>> live;
  std::set<Arena::Id> ids;
  std::size_t peak = 0;
  std::mt19937_64 random(1);
  for (int step = 0; step < 10'000; ++step) {
    const bool growing = step / 1000 % 2 == 0;
    if (live.empty() || random() % 10 < (growing ? 8U : 3U)) {
      const Value value{random(), random(), random(), random()};
      live.emplace_back(arena.allocate(value), value);
      ASSERT_TRUE(ids.insert(live.back().first).second);
    } else {
      std::swap(live[random() % live.size()], live.back());
      ASSERT_EQ(arena.view(live.back().first), live.back().second);
      arena.free(live.back().first);
      ids.erase(live.back().first);
      live.pop_back();
    }
    peak = std::max(peak, live.size());
    ASSERT_EQ(arena.live(), live.size());
    ASSERT_EQ(arena.slot_count(), peak);
  }
  EXPECT_GT(arena.counters().reads, 0U);
}

TEST_F(PagedArenaTest, BranchesOnSeveralThreadsShareTheSlots) {
  constexpr std::uint64_t kEach = 2000;
  std::array<std::vector<Arena::Id>, 3> ids;
  {
    std::vector<std::jthread> threads;
    for (std::uint64_t thread = 0; thread < ids.size(); ++thread) {
      threads.emplace_back([&, thread] {
        Arena own = arena.branch();
        for (std::uint64_t i = 0; i < kEach; ++i) {
          own.free(own.allocate({}));
          ids[thread].push_back(own.allocate({thread, i}));
        }
      });
    }
  }
  for (std::uint64_t thread = 0; thread < ids.size(); ++thread) {
    for (std::uint64_t i = 0; i < kEach; ++i) ASSERT_EQ(arena.view(ids[thread][i]), (Value{thread, i}));
  }
  EXPECT_EQ(arena.allocations(), 2 * kEach * ids.size());
  EXPECT_EQ(arena.live(), kEach * ids.size());
  EXPECT_EQ(arena.slot_count(), arena.live());
}

TEST_F(PagedArenaTest, AppendsPastFreeSlots) {
  const Arena::Id freed = arena.allocate({1});
  arena.free(freed);
  EXPECT_EQ(arena.append({2}), Arena::Id{1});
  EXPECT_EQ(arena.allocate({3}), freed);
}

}  // namespace
}  // namespace slpack::storage
