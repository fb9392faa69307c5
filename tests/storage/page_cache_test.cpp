#include "storage/page_file.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <list>
#include <random>
#include <set>
#include <vector>

#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

using test::error_of;
using testing::HasSubstr;
using Operation = test::FaultyFileSystem::Operation;

constexpr std::uint64_t kPage = 4096;

/// LRU as a list, with the most recent page at the back.
class NaiveCache {
 public:
  explicit NaiveCache(std::size_t capacity) : capacity_(capacity) {}

  [[nodiscard]] PageCounters counters() const { return counters_; }

  void add(std::uint64_t page) {
    admit(page);
    dirty_.insert(page);
  }
  void use(std::uint64_t page, bool writes) {
    if (order_.remove(page) != 0) {
      ++counters_.hits;
    } else {
      ++counters_.reads;
    }
    admit(page);
    if (writes) dirty_.insert(page);
  }
  void pin(std::uint64_t page) {
    use(page, false);
    pinned_.insert(page);
  }
  void unpin(std::uint64_t page) {
    pinned_.erase(pinned_.find(page));
    order_.remove(page);
    order_.push_back(page);
  }

 private:
  void admit(std::uint64_t page) {
    if (order_.size() == capacity_) {
      const auto victim = std::ranges::find_if(order_, [&](auto held) { return !pinned_.contains(held); });
      counters_.writes += dirty_.erase(*victim);
      order_.erase(victim);
    }
    order_.push_back(page);
  }

  std::size_t capacity_;
  std::list<std::uint64_t> order_;
  std::set<std::uint64_t> dirty_;
  std::multiset<std::uint64_t> pinned_;
  PageCounters counters_;
};

bool is_filled_with(const std::uint8_t* page, std::uint8_t value) {
  return std::memcmp(page, page + 1, kPage - 1) == 0 && page[0] == value;
}

/// Page i is filled with the byte i + 1.
void add_pages(PageCache& cache, std::uint64_t count) {
  for (std::uint64_t i = 0; i < count; ++i) {
    const auto value = static_cast<std::uint8_t>(cache.page_count() + 1);
    std::memset(cache.add_page(), value, kPage);
  }
}

void expect_pages_intact(PageCache& cache) {
  for (std::uint64_t page = 0; page < cache.page_count(); ++page) {
    ASSERT_TRUE(is_filled_with(cache.read(PageId{page}), static_cast<std::uint8_t>(page + 1))) << page;
  }
}

class PageCacheTest : public testing::Test {
 protected:
  test::TempFolder folder;
  test::FaultyFileSystem files;
  MemoryBudget budget{64 * kMiB};
  Workspace workspace{files, budget, folder.path()};
};

TEST_F(PageCacheTest, MatchesANaiveLruInContentsAndCounters) {
  for (const std::size_t frames : {4, 5, 8, 37}) {
    PageCache cache(workspace, {frames * kPage, kPage});
    NaiveCache model(frames);
    std::vector<std::uint8_t> values;
    std::list<std::pair<std::uint64_t, PageCache::Pin>> pins;
    std::mt19937_64 random(frames);
    for (int step = 0; step < 8000; ++step) {
      const std::uint64_t choice = random() % 100;
      if (values.empty() || choice < 2) {
        ASSERT_TRUE(is_filled_with(cache.add_page(), 0));
        model.add(values.size());
        values.push_back(0);
        continue;
      }
      const std::uint64_t page = random() % std::min(values.size(), step % 3 == 0 ? values.size() : frames);
      if (choice < 7 && pins.size() < 3) {
        pins.emplace_back(page, cache.pin(PageId{page}));
        model.pin(page);
      } else if (choice < 12 && !pins.empty()) {
        ASSERT_TRUE(is_filled_with(pins.front().second.data(), values[pins.front().first]));
        model.unpin(pins.front().first);
        pins.pop_front();
      } else if (choice < 40) {
        values[page] = static_cast<std::uint8_t>(random());
        std::memset(cache.write(PageId{page}), values[page], kPage);
        model.use(page, true);
      } else {
        ASSERT_TRUE(is_filled_with(cache.read(PageId{page}), values[page]));
        model.use(page, false);
      }
      ASSERT_EQ(cache.counters(), model.counters()) << frames << " frames, step " << step;
    }
    EXPECT_GT(cache.counters().reads, 500U);
  }
}

TEST_F(PageCacheTest, MakesItsFileAtTheFirstWriteBack) {
  PageCache cache(workspace, {8 * kPage, kPage});
  add_pages(cache, 8);
  expect_pages_intact(cache);
  EXPECT_EQ(files.count(Operation::kOpen), 0U);
  add_pages(cache, 20);
  EXPECT_EQ(files.count(Operation::kOpen), 1U);
  EXPECT_EQ(files.count(Operation::kWrite), 20U);
  EXPECT_EQ(files.count(Operation::kRead), 0U);
}

TEST_F(PageCacheTest, WritesAnUnchangedPageOnlyOnce) {
  PageCache cache(workspace, {4 * kPage, kPage});
  add_pages(cache, 30);
  for (int pass = 0; pass < 3; ++pass) expect_pages_intact(cache);
  EXPECT_EQ(files.count(Operation::kWrite), 30U);
}

TEST_F(PageCacheTest, KeepsWhatWasWrittenThroughAPin) {
  PageCache cache(workspace, {4 * kPage, kPage});
  add_pages(cache, 10);
  {
    PageCache::Pin pin = cache.pin(PageId{0});
    const std::uint8_t* const address = pin.data();
    expect_pages_intact(cache);
    EXPECT_EQ(cache.read(PageId{0}), address);
    std::memset(pin.mutable_data(), 77, kPage);
  }
  add_pages(cache, 10);
  EXPECT_TRUE(is_filled_with(cache.read(PageId{0}), 77));
}

TEST_F(PageCacheTest, RefusesAMissWhileEveryFrameIsPinned) {
  PageCache cache(workspace, {4 * kPage, kPage});
  add_pages(cache, 5);
  std::vector<PageCache::Pin> pins;
  for (std::uint64_t page = 0; page < 4; ++page) pins.push_back(cache.pin(PageId{page}));
  EXPECT_THAT(error_of([&] { return cache.read(PageId{4}); }), HasSubstr("pinned"));
  pins.pop_back();
  expect_pages_intact(cache);
}

TEST_F(PageCacheTest, LosesNothingWhenTheFileFails) {
  PageCache cache(workspace, {4 * kPage, kPage});
  add_pages(cache, 4);
  for (const Operation operation : {Operation::kOpen, Operation::kWrite}) {
    files.fail(operation, 1);
    EXPECT_THAT(error_of([&] { cache.add_page(); }), HasSubstr("injected fault"));
    EXPECT_EQ(cache.page_count(), 4U);
  }
  add_pages(cache, 10);
  files.fail(Operation::kRead, 1);
  EXPECT_THAT(error_of([&] { return cache.read(PageId{0}); }), HasSubstr("injected fault"));
  expect_pages_intact(cache);
}

TEST_F(PageCacheTest, DrawsFromTheBudgetAsItGrows) {
  {
    PageCache cache(workspace, {32 * kMiB, kPage});
    EXPECT_LT(budget.total() - budget.available(), kMiB);
    add_pages(cache, 5 * kMiB / kPage);
    EXPECT_GT(budget.total() - budget.available(), 6 * kMiB);
    EXPECT_LT(budget.total() - budget.available(), 7 * kMiB);
    EXPECT_EQ(cache.counters().writes, 0U);
  }
  EXPECT_EQ(budget.available(), budget.total());
}

TEST_F(PageCacheTest, EvictsWhileTheBudgetIsSpentAndGrowsAfterwards) {
  PageCache cache(workspace, {32 * kMiB, kPage});
  {
    const Reservation rest(budget, budget.available(), "everything else");
    add_pages(cache, 100);
    expect_pages_intact(cache);
    EXPECT_EQ(cache.counters().writes, 100U);
    EXPECT_THAT(error_of([&] { const PageCache another(workspace, {}); }), HasSubstr("too small"));
  }
  expect_pages_intact(cache);
  const std::uint64_t reads = cache.counters().reads;
  expect_pages_intact(cache);
  EXPECT_EQ(cache.counters().reads, reads);
}

TEST_F(PageCacheTest, RefusesBadPageSizesAndMissingPages) {
  EXPECT_THAT(error_of([&] { const PageCache cache(workspace, {kMiB, 3000}); }), HasSubstr("power of two"));
  EXPECT_THAT(error_of([&] { const PageCache cache(workspace, {kMiB, 0}); }), HasSubstr("power of two"));
  EXPECT_THAT(error_of([&] {
                const PageCache cache(workspace, {kMiB, 512, true});
              }),
              HasSubstr("direct I/O"));
  PageCache cache(workspace, {});
  EXPECT_THAT(error_of([&] { return cache.read(PageId{0}); }), HasSubstr("does not exist"));
}

}  // namespace
}  // namespace slpack::storage
