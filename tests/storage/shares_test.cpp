#include <gtest/gtest.h>
#include <sys/mman.h>

#include <algorithm>
#include <list>
#include <random>
#include <unordered_map>

#include "storage/cache_shares.hpp"
#include "storage/page_file.hpp"
#include "tests/support/memory_file_system.hpp"

namespace slpack::storage {
namespace {

/// An LRU cache of keys alone, whose misses cost a fixed time.
class ModelCache final : public ElasticCache {
 public:
  static constexpr std::uint64_t kEntry = 64 * kKiB;

  explicit ModelCache(double miss_seconds = 200e-6) : miss_seconds_(miss_seconds) {}

  void use(std::uint64_t key) {
    if (const auto found = places_.find(key); found != places_.end()) {
      return order_.splice(order_.end(), order_, found->second);
    }
    log_.missed(key, miss_seconds_);
    ++misses;
    places_[key] = order_.insert(order_.end(), key);
    set_limit(limit);
  }

  [[nodiscard]] std::uint64_t held_bytes() const override { return order_.size() * kEntry; }
  [[nodiscard]] std::uint64_t most_bytes() const override { return 128 * kMiB; }
  void set_limit(std::uint64_t bytes) override {
    for (limit = bytes; held_bytes() > limit; order_.pop_front()) {
      log_.evicted(order_.front());
      places_.erase(order_.front());
    }
  }
  EvictionLog& eviction_log() override { return log_; }

  std::uint64_t limit = 0;
  std::uint64_t misses = 0;

 private:
  double miss_seconds_;
  EvictionLog log_{128 * kMiB, kEntry};
  std::list<std::uint64_t> order_;
  std::unordered_map<std::uint64_t, std::list<std::uint64_t>::iterator> places_;
};

class SharesTest : public testing::Test {
 protected:
  static constexpr std::uint64_t kTotal = 100 * kMiB;

  /// Makes `steps` steps, with a rebalance every few.
  void run(int steps, const std::function<void()>& step, std::uint64_t total = kTotal) {
    for (int i = 0; i < steps; ++i) {
      if (i % 8 == 0) shares.rebalance(total);
      ASSERT_LE(first.limit + second.limit, total);
      step();
    }
  }
  std::uint64_t any_of(std::uint64_t bytes) { return random() % (bytes / ModelCache::kEntry); }

  ModelCache first;
  ModelCache second;
  CacheShares shares;
  std::mt19937_64 random{1};
  std::uint64_t next = std::uint64_t{1} << 32;
};

TEST_F(SharesTest, ACacheThatStreamsGivesWayToOneThatWouldHit) {
  shares.add(first);
  shares.add(second);
  run(3000, [&] { first.use(next++); });
  EXPECT_GT(first.held_bytes(), 90 * kMiB);
  const auto both = [&] {
    first.use(next++);
    second.use(any_of(70 * kMiB));
  };
  run(20'000, both);
  second.misses = 0;
  run(10'000, both);
  EXPECT_LT(second.misses, 100U);
}

TEST_F(SharesTest, ALoopGetsRoomThoughNoSingleStepHelpsIt) {
  shares.add(first);
  shares.add(second);
  run(3000, [&] { first.use(next++); });
  run(20'000, [&] {
    first.use(next++);
    second.use(next % (60 * kMiB / ModelCache::kEntry));
  });
  EXPECT_EQ(second.held_bytes(), 60 * kMiB);
}

TEST_F(SharesTest, TheCacheWithTheDearerMissesGetsTheRoom) {
  ModelCache dear(2e-3);
  shares.add(first);
  shares.add(dear);
  run(20'000, [&] {
    first.use(any_of(120 * kMiB));
    dear.use(any_of(120 * kMiB));
  });
  EXPECT_GT(dear.held_bytes(), 75 * kMiB);
  EXPECT_GT(first.held_bytes(), 10 * kMiB);
}

TEST_F(SharesTest, NothingIsEvictedWhileAllFits) {
  shares.add(first);
  shares.add(second);
  run(20'000, [&] {
    first.use(any_of(85 * kMiB));
    second.use(any_of(5 * kMiB));
  });
  EXPECT_EQ(first.eviction_log().evictions() + second.eviction_log().evictions(), 0U);
}

TEST_F(SharesTest, AFixedShareStaysWhileTheTotalShrinks) {
  shares.add_fixed(first, 20 * kMiB);
  shares.add(second);
  while (first.held_bytes() < 20 * kMiB) first.use(next++);
  for (const std::uint64_t total : {kTotal, 50 * kMiB, 21 * kMiB, 20 * kMiB}) {
    run(
        2000, [&] { second.use(next++); }, total);
    EXPECT_EQ(first.limit, 20 * kMiB);
    EXPECT_EQ(second.held_bytes(), total - 20 * kMiB);
    EXPECT_EQ(shares.held_bytes(), total);
  }
}

class LimitTest : public testing::Test {
 protected:
  static void add_numbered(PageCache& cache, std::uint64_t count) {
    while (count-- != 0) {
      const std::uint64_t number = cache.page_count();
      *reinterpret_cast<std::uint64_t*>(cache.add_page()) = number;
    }
  }
  static std::uint64_t number_in(PageCache& cache, std::uint64_t page) {
    return *reinterpret_cast<const std::uint64_t*>(cache.read(PageId{page}));
  }
  [[nodiscard]] std::uint64_t drawn() const { return budget.total() - budget.available(); }

  test::MemoryFileSystem files;
  MemoryBudget budget{64 * kMiB};
  Workspace workspace{files, budget, "scratch/"};
};

TEST_F(LimitTest, ShrinkingKeepsTheRecentPagesAndGivesTheMemoryBack) {
  PageCache cache(workspace, {12 * kMiB});
  add_numbered(cache, 3072);
  auto* const frames = const_cast<std::uint8_t*>(cache.read(PageId{0}));
  for (std::uint64_t page = 0; page < 3072; page += 16) ASSERT_EQ(number_in(cache, page), page);

  cache.set_limit(kMiB);
  EXPECT_LE(drawn(), kMiB);
  EXPECT_EQ(drawn(), cache.held_bytes());
  const auto system_page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  std::vector<std::uint8_t> resident(12 * kMiB / system_page);
  ASSERT_EQ(mincore(frames, 12 * kMiB, resident.data()), 0);
  EXPECT_LE(std::ranges::count(resident, 1) * system_page, kMiB);

  for (std::uint64_t page = 0; page < 3072; page += 16) ASSERT_EQ(number_in(cache, page), page);
  EXPECT_EQ(cache.counters().reads, 0U);
  cache.set_limit(7 * kMiB);
  for (std::uint64_t page = 0; page < 3072; ++page) ASSERT_EQ(number_in(cache, page), page);
  EXPECT_GT(drawn(), 6 * kMiB);
  EXPECT_LE(drawn(), 7 * kMiB);
}

TEST_F(LimitTest, PageCachesShareByNeed) {
  constexpr std::uint64_t kTotal = 16 * kMiB;
  PageCache streaming(workspace, {kTotal});
  PageCache reused(workspace, {kTotal});
  CacheShares shares;
  shares.add(streaming);
  shares.add(reused);
  const auto rebalance = [&] {
    shares.rebalance(kTotal);
    ASSERT_LE(drawn(), kTotal + 2 * sizeof(EvictionLog));
  };
  for (int i = 0; i < 100; ++i, rebalance()) add_numbered(streaming, 64);
  for (int i = 0; i < 32; ++i, rebalance()) add_numbered(reused, 64);
  std::mt19937_64 random(1);
  for (std::uint64_t i = 0; i < 1'000'000 && reused.held_bytes() < 8 * kMiB; ++i) {
    if (i % 256 == 0) rebalance();
    const std::uint64_t page = random() % 2048;
    ASSERT_EQ(number_in(reused, page), page);
    ASSERT_EQ(number_in(streaming, i % 6400), i % 6400);
  }
  EXPECT_GE(reused.held_bytes(), 8 * kMiB);
}

}  // namespace
}  // namespace slpack::storage
