// A page cache whose file is read ahead and written behind.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <future>
#include <latch>
#include <list>
#include <random>
#include <thread>

#include "storage/paged_array.hpp"
#include "storage/scratch_meter.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/memory_file_system.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

class ThreadedCacheTest : public testing::Test {
 protected:
  using Access = test::FaultyFileSystem::Operation;
  static constexpr std::uint64_t kSize = 4096;
  static constexpr std::uint64_t kBlock = 16;
  /// Direct, so that reading early does not depend on how quick the file is.
  static constexpr PageOptions kOptions{32 * kSize, kSize, true, kBlock* kSize, kBlock* kSize, 4 * kMiB};

  ThreadedCacheTest() {
    files.before_each = [this](Access access) {
      if (access == Access::kRead && !Transfers::in_background()) ++reads_in_turn;
      if (hook) hook(access);
    };
  }

  /// A page has its value at both ends.
  static void put(std::uint8_t* page, std::uint64_t value) {
    std::memcpy(page, &value, sizeof value);
    std::memcpy(page + kSize - sizeof value, &value, sizeof value);
  }
  static std::uint64_t value_in(const std::uint8_t* page) {
    EXPECT_EQ(std::memcmp(page, page + kSize - sizeof(std::uint64_t), sizeof(std::uint64_t)), 0);
    return *reinterpret_cast<const std::uint64_t*>(page);
  }
  /// Each page's value is its number.
  void fill(PageCache& cache, std::uint64_t pages) {
    while (cache.page_count() < pages) {
      const std::uint64_t number = cache.page_count();
      put(cache.add_page(), number);
    }
    workspace.transfers.finish();
  }
  static void visit(PageCache& cache, std::uint64_t page) {
    ASSERT_EQ(value_in(cache.read(PageId{page})), page);
  }

  /// Does anything to a cache and to a vector alike. Every `fault_period` steps, a read or a write is made to
  /// fail. Returns how many errors came back.
  int compare_with_vector(Workspace& place, const PageOptions& options, int fault_period);

  test::MemoryFileSystem disk;
  test::FaultyFileSystem files{disk};
  std::function<void(Access)> hook;
  std::atomic<int> reads_in_turn = 0;
  MemoryBudget budget{64 * kMiB};
  Workspace workspace{files, budget, "scratch/"};
};

int ThreadedCacheTest::compare_with_vector(Workspace& place, const PageOptions& options, int fault_period) {
  PageCache cache(place, options);
  std::vector<std::uint64_t> values;
  std::list<std::pair<std::uint64_t, PageCache::Pin>> pins;
  std::mt19937_64 random(options.buffer_bytes + options.read_ahead);
  std::uint64_t page = 0;
  std::uint64_t stride = 1;
  int errors = 0;
  for (int step = 1; step <= 12'000 && !HasFailure(); ++step) try {
      if (step % fault_period == 0) files.fail(random() % 2 == 0 ? Access::kRead : Access::kWrite, 1);
      const std::uint64_t choice = random() % 100;
      if (values.empty() || choice < 3) {
        EXPECT_EQ(value_in(cache.add_page()), 0U);
        values.push_back(0);
        continue;
      }
      if (random() % 30 == 0) stride = random() % 5 - 2;
      page = (random() % 40 == 0 ? random() : page + 2 * values.size() + stride) % values.size();
      if (choice < 10) {
        Arrivals arrivals;
        cache.will_need(PageId{random() % (values.size() + 9)}, random() % 40, arrivals);
        if (choice < 5) arrivals.wait();
      } else if (choice < 11) {
        cache.set_limit(random() % (2 * options.capacity_bytes));
      } else if (choice < 13 && pins.size() < 3) {
        pins.emplace_back(page, cache.pin(PageId{page}));
      } else if (choice < 16 && !pins.empty()) {
        EXPECT_EQ(value_in(pins.front().second.data()), values[pins.front().first]);
        put(pins.front().second.mutable_data(), values[pins.front().first] = random());
        pins.pop_front();
      } else if (choice < 45) {
        std::uint8_t* data = cache.write(PageId{page});
        EXPECT_EQ(value_in(data), values[page]);
        put(data, values[page] = random());
      } else {
        EXPECT_EQ(value_in(cache.read(PageId{page})), values[page]) << "step " << step;
      }
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr("injected fault"));
      ++errors;
    }
  EXPECT_GT(cache.counters().reads, 1000U);
  return errors;
}

TEST_F(ThreadedCacheTest, HoldsWhatAVectorHolds) {
  constexpr int kNever = 1 << 30;
  for (const PageOptions& options : {kOptions,
                                     {32 * kSize, kSize, true, kMiB, kMiB, 128 * kKiB},
                                     {32 * kSize, kSize, true, 0, 3 * kSize, kMiB},
                                     {32 * kSize, kSize, true, 3 * kSize, 0, kMiB},
                                     {32 * kSize, kSize}}) {
    EXPECT_EQ(compare_with_vector(workspace, options, kNever), 0);
  }
  const test::TempFolder folder;
  Workspace real{real_file_system(), budget, folder.path()};
  EXPECT_EQ(compare_with_vector(real, {32 * kSize, kSize, false, kMiB, kMiB, kMiB}, kNever), 0);
}

TEST_F(ThreadedCacheTest, ReportsFaultsAndLosesNoPage) {
  EXPECT_GT(compare_with_vector(workspace, kOptions, 200), 30);
}

TEST_F(ThreadedCacheTest, ReportsTheFailureOfTheLastWrite) {
  {
    PageCache cache(workspace, kOptions);
    fill(cache, 32 + kBlock);
    files.fail(Access::kWrite, 1);
    cache.add_page();
  }
  EXPECT_THAT(test::error_of([&] { workspace.transfers.finish(); }), testing::HasSubstr("injected fault"));
}

TEST_F(ThreadedCacheTest, ReportsTheFailureOfAReadThatNobodyUses) {
  PageCache cache(workspace, kOptions);
  fill(cache, 200);
  files.fail(Access::kRead, 1);
  Arrivals arrivals;
  cache.will_need(PageId{3}, 1, arrivals);
  arrivals.wait();
  EXPECT_THAT(test::error_of([&] { visit(cache, 50); }), testing::HasSubstr("injected fault"));
  visit(cache, 3);
}

TEST_F(ThreadedCacheTest, StartsNoThreadAndNoFileBeforeItSpills) {
  const auto threads = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  const auto before = threads();
  PageCache cache(workspace, kOptions);
  fill(cache, 32);
  Arrivals arrivals;
  cache.will_need(PageId{0}, 32, arrivals);
  EXPECT_LE(threads(), before);
  EXPECT_EQ(files.count(Access::kOpen), 0U);
  EXPECT_EQ(files.count(Access::kWrite), 0U);
}

TEST_F(ThreadedCacheTest, WritesWholeBlocksThoughPagesLeaveOutOfOrder) {
  PageCache cache(workspace, kOptions);
  for (std::uint64_t pages = 10; pages <= 1000; pages += 10) {
    fill(cache, pages);
    if (pages > 20) visit(cache, pages - 17);
  }
  EXPECT_EQ(files.count(Access::kWrite), (cache.counters().writes - 1) / kBlock);
  EXPECT_THAT(cache.counters().writes, testing::AllOf(testing::Ge(1000 - 32), testing::Le(1000)));
}

TEST_F(ThreadedCacheTest, ReadsAheadOfStreamsInBothDirectionsAmongOtherFaults) {
  PageCache cache(workspace, kOptions);
  fill(cache, 6000);
  std::mt19937_64 random(1);
  constexpr std::uint64_t kLength = 800;
  for (std::uint64_t i = 0; i < kLength; ++i) {
    for (const std::uint64_t page : {i, 1024 + i, 2900 - i, 3000 + random() % 2900}) visit(cache, page);
    workspace.transfers.finish();
  }
  EXPECT_LT(reads_in_turn, kLength + 50);
  EXPECT_LT(files.count(Access::kRead) - reads_in_turn, 3 * (kLength / kBlock + 15));
  EXPECT_LT(cache.counters().reads, 4 * kLength + 3 * 2 * kBlock + 20);
}

TEST_F(ThreadedCacheTest, CountsEveryPageThatMoves) {
  ScratchMeter meter;
  class Metered final : public test::MemoryFileSystem {
   public:
    explicit Metered(ScratchMeter& meter) : meter_(meter) {}
    std::unique_ptr<File> create_scratch(const std::string& folder, bool direct) override {
      return meter_.watch(MemoryFileSystem::create_scratch(folder, direct));
    }

   private:
    ScratchMeter& meter_;
  } metered(meter);
  Workspace place{metered, budget, "scratch/"};
  PageCache cache(place, kOptions);
  fill(cache, 1000);
  for (std::uint64_t page = 0; page < 100; ++page) visit(cache, page);
  place.transfers.finish();
  EXPECT_GT(cache.counters().reads, 100U);
  EXPECT_EQ(meter.bytes_read(), cache.counters().reads * kSize);
  EXPECT_EQ(meter.bytes_written(), 1000 / kBlock * kBlock * kSize);  // The rest waits for its block to fill.
  EXPECT_GT(meter.seconds_waited(), 0);
}

TEST_F(ThreadedCacheTest, AHintMakesOneRequestOfARunAndSkipsResidentPages) {
  PagedArray<std::uint64_t> array(workspace, kOptions);
  constexpr std::uint64_t kPerPage = kSize / sizeof(std::uint64_t);
  for (std::uint64_t i = 0; i < 200 * kPerPage; ++i) array.push_back(i);
  Arrivals arrivals;
  array.cache().will_need(PageId{190}, 99, arrivals);
  for (int twice = 0; twice < 2; ++twice) array.cache().will_need(PageId{10}, 4, arrivals);
  arrivals.wait();
  EXPECT_EQ(files.count(Access::kRead), 1U);
  EXPECT_EQ(array.counters().reads, 4U);
  for (std::uint64_t i = 10 * kPerPage; i < 14 * kPerPage; ++i) ASSERT_EQ(array.get(i), i);
  EXPECT_EQ(files.count(Access::kRead), 1U);
}

TEST_F(ThreadedCacheTest, HintsOverlapAndNeverWaitForTheFile) {
  std::latch all_reading(Transfers::kMostReadQueues + 1);
  std::atomic<std::size_t> started = 0;
  hook = [&](Access access) {
    if (access == Access::kRead && started++ < Transfers::kMostReadQueues) all_reading.arrive_and_wait();
  };
  PageCache cache(workspace, kOptions);
  fill(cache, 4000);
  Arrivals arrivals;
  for (std::uint64_t page = 0; page < 3900; page += 5) cache.will_need(PageId{page}, 1, arrivals);
  EXPECT_EQ(cache.counters().reads, cache.hint_room());

  auto waiter = std::async(std::launch::async, [arrivals]() mutable { arrivals.wait(); });
  visit(cache, 3999);
  EXPECT_EQ(waiter.wait_for(std::chrono::milliseconds(5)), std::future_status::timeout);
  all_reading.arrive_and_wait();
  waiter.get();
  for (std::uint64_t i = 0; i < cache.hint_room(); ++i) visit(cache, 5 * i);
  EXPECT_EQ(reads_in_turn, 0);
  EXPECT_GT(workspace.transfers.seconds_waited(), 0);
}

TEST_F(ThreadedCacheTest, ReadsABufferedFileEarlyOnceItProvesSlow) {
  hook = [](Access) { std::this_thread::sleep_for(std::chrono::microseconds(100)); };
  PageOptions buffered = kOptions;
  buffered.direct_io = false;
  PageCache cache(workspace, buffered);
  fill(cache, 300);
  EXPECT_FALSE(cache.takes_hints());
  for (std::uint64_t page = 0; page < 20; ++page) visit(cache, 7 * page);
  EXPECT_TRUE(cache.takes_hints());
}

TEST_F(ThreadedCacheTest, WorksInTurnWhenTheBudgetHasNoRoomForAThread) {
  PageCache cache(workspace, kOptions);
  const Reservation rest(budget, budget.available(), "everything else");
  fill(cache, 300);
  for (std::uint64_t page = 0; page < 300; ++page) visit(cache, page);
  EXPECT_EQ(files.count(Access::kRead), reads_in_turn);
}

TEST_F(ThreadedCacheTest, WorksInAChildForkedAfterAnOperation) {
  const auto spill = [this] {
    Workspace own{files, budget, "scratch/"};
    PageCache cache(own, kOptions);
    fill(cache, 300);
    for (std::uint64_t page = 0; page < 300; ++page) visit(cache, page);
  };
  spill();
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    spill();
    _exit(HasFailure() ? 1 : 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

}  // namespace
}  // namespace slpack::storage
