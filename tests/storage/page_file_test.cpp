#include "storage/page_file.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include "storage/scratch_meter.hpp"
#include "tests/storage/fixture.hpp"
#include "tests/support/temp_folder.hpp"
#include "util/serial.hpp"

namespace slpack::storage {
namespace {

using test::error_of;
using testing::HasSubstr;

class PageFileTest : public PagesTest {
 protected:
  /// It moves up to kBatch pages at a time.
  static constexpr PageOptions kOptions{64 * kPage};
  static constexpr std::uint64_t kBatch = 16;

  /// Does anything to a file and to a vector alike. Every `fault_period` steps, a read or a write is made to
  /// fail. Returns how many errors came back.
  int compare_with_vector(Workspace& place, std::uint64_t page_size, int fault_period = 1 << 30);

  test::TempFolder folder;
  MemoryBudget other_budget{64 * kMiB};
  Workspace direct{real_file_system(), other_budget, folder.path(), {.direct_io = true}};
};

int PageFileTest::compare_with_vector(Workspace& place, std::uint64_t page_size, int fault_period) {
  PageFile file(place, {16 * page_size, page_size});
  PageCursor cursor(file);
  std::vector<std::uint64_t> values;
  std::uint64_t page = 0;
  std::uint64_t stride = 1;
  int errors = 0;
  for (int step = 1; step <= 3000 && !HasFailure(); ++step) try {
      if (step % fault_period == 0) files.fail(random() % 2 == 0 ? Access::kRead : Access::kWrite, 1);
      const std::uint64_t choice = random() % 100;
      if (values.empty() || choice < 4) {
        EXPECT_EQ(value_in(cursor.add_page(), page_size), 0);
        values.push_back(0);
        continue;
      }
      if (random() % 30 == 0) stride = random() % 5 - 2;
      page = (random() % 40 == 0 ? random() : page + 2 * values.size() + stride) % values.size();
      if (choice < 10) {
        std::vector<std::uint64_t> pages(random() % 9);
        for (std::uint64_t& any : pages) any = random() % (values.size() + 9);
        file.prefetch(pages);
      } else if (choice < 11) {
        const Reservation all(place.budget, place.budget.unreserved(), "all else");
      } else if (choice < 45) {
        std::uint8_t* data = cursor.write(page);
        EXPECT_EQ(value_in(data, page_size), values[page]);
        put(data, values[page] = random(), page_size);
      } else {
        EXPECT_EQ(value_in(cursor.read(page), page_size), values[page]) << "step " << step;
      }
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), is_injected());
      ++errors;
    }
  EXPECT_GT(file.counters().reads, 1000);
  return errors;
}

TEST_F(PageFileTest, HoldsWhatAVectorHoldsInPagesOfAnySize) {
  for (const std::uint64_t size : {16, 512, 4096, 65'536}) EXPECT_EQ(compare_with_vector(workspace, size), 0);
  for (const Settings::Cache cache : {Settings::Cache{.read_ahead = 0}, Settings::Cache{.write_behind = 0}}) {
    workspace.cache = cache;
    EXPECT_EQ(compare_with_vector(workspace, kPage), 0);
  }
}

TEST_F(PageFileTest, SoItDoesOnARealDisk) {
  for (const std::uint64_t size : {kPage, 2 * kPage}) EXPECT_EQ(compare_with_vector(direct, size), 0);
  direct.cache.direct_io = false;
  EXPECT_EQ(compare_with_vector(direct, kPage), 0);
}

TEST_F(PageFileTest, ReportsFaultsAndLosesNoPage) {
  EXPECT_GT(compare_with_vector(workspace, kPage, 50), 30);
}

TEST_F(PageFileTest, AFailedAddAddsNothing) {
  PageFile file(workspace, kOptions);
  fill(file, 64);
  for (const Access access : {Access::kOpen, Access::kWrite}) {
    files.fail(access, 1);
    EXPECT_THAT(error_of([&] { file.add(); }), is_injected());
    EXPECT_EQ(file.page_count(), 64);
  }
  fill(file, 200);
  visit_all(file);
}

TEST_F(PageFileTest, MakesItsFileAtTheFirstWriteAndWritesAnUnchangedPageOnce) {
  PageFile file(workspace, kOptions);
  fill(file, 64);
  file.prefetch_run(0, 64);
  visit_all(file);
  EXPECT_EQ(files.count(Access::kOpen), 0);
  fill(file, 200);
  EXPECT_EQ(files.count(Access::kOpen), 1);
  EXPECT_EQ(files.count(Access::kRead), 0);
  for (int pass = 0; pass < 3; ++pass) visit_all(file);
  EXPECT_EQ(file.counters().writes, 200);
}

TEST_F(PageFileTest, KeepsWhatWasWrittenThroughAPin) {
  PageFile file(workspace, kOptions);
  fill(file, 200);
  {
    const Pin pin = file.fetch(0);
    pin.mark_dirty();
    visit_all(file);
    EXPECT_EQ(file.fetch(0).data(), pin.data());
    put(pin.data(), 77);
  }
  fill(file, 400);
  EXPECT_FALSE(file.find(0));
  EXPECT_EQ(value_in(file.fetch(0).data()), 77);
}

TEST_F(PageFileTest, WritesNeighboursTogetherThoughPagesLeaveOutOfOrder) {
  PageFile file(workspace, kOptions);
  for (std::uint64_t pages = 10; pages <= 1000; pages += 10) {
    fill(file, pages);
    if (pages > 50) visit(file, pages - 47);
  }
  EXPECT_EQ(files.count(Access::kWrite) * kBatch, file.counters().writes);
  EXPECT_THAT(file.counters().writes, testing::AllOf(testing::Ge(1000 - 64), testing::Le(1000)));
}

TEST_F(PageFileTest, ReadsAheadOfAWalkEitherWayAndNotOfOtherFaults) {
  constexpr std::uint64_t kLength = 800;
  PageFile file(workspace, kOptions);
  fill(file, 3000);
  for (const bool backwards : {false, true}) {
    PageCursor cursor(file);
    const std::uint64_t reads = file.counters().reads;
    const std::uint64_t batches = files.count(Access::kRead);
    for (std::uint64_t i = 0; i < kLength; ++i) {
      const std::uint64_t page = backwards ? 2000 - i : 100 + i;
      ASSERT_EQ(value_in(cursor.read(page)), page);
    }
    EXPECT_LT(files.count(Access::kRead) - batches, kLength / kBatch + 15);
    EXPECT_LT(file.counters().reads - reads, kLength + kBatch);
  }
  // A cursor counts its hits, which are all but the faults.
  EXPECT_EQ(file.counters().hits, 2 * kLength - files.count(Access::kRead));

  PageCursor cursor(file);
  const std::uint64_t reads = file.counters().reads;
  for (std::uint64_t page = 3; page < 1000; page += 10) ASSERT_EQ(value_in(cursor.read(page)), page);
  EXPECT_EQ(file.counters().reads - reads, 100);
}

TEST_F(PageFileTest, APrefetchIsOneBatchOfThePagesThatAreMissing) {
  PageFile file(workspace, kOptions);
  fill(file, 200);
  for (int twice = 0; twice < 2; ++twice) {
    std::vector<std::uint64_t> pages = {50, 199, 11, 10, 200, 11, 90};
    file.prefetch(pages);
  }
  for (const std::uint64_t page : {10, 11, 50, 90}) visit(file, page);
  EXPECT_EQ(files.count(Access::kRead), 1);
  EXPECT_EQ(file.counters().reads, 4);
}

TEST_F(PageFileTest, AMeterCountsEveryPageThatMoves) {
  struct Metered final : test::MemoryFileSystem {
    std::unique_ptr<File> create_scratch(const std::string& path, bool is_direct) override {
      return meter.watch(MemoryFileSystem::create_scratch(path, is_direct));
    }
    ScratchMeter meter;
  } metered;
  MemoryBudget own(kMiB);
  Workspace place{metered, own, "scratch/"};
  PageFile file(place, {});
  fill(file, 1000);
  file.prefetch_run(0, 4);
  visit(file, 100);
  EXPECT_EQ(metered.meter.bytes_read(), 5 * kPage);
  EXPECT_EQ(metered.meter.bytes_written(), file.counters().writes * kPage);
  EXPECT_GT(metered.meter.seconds_waited(), 0);
}

TEST_F(PageFileTest, ABufferedFileCountsAsSlowOnceItProvesSo) {
  files.before_each = [](Access) { std::this_thread::sleep_for(std::chrono::microseconds(100)); };
  PageFile file(workspace, kOptions);
  fill(file, 300);
  EXPECT_FALSE(file.is_slow());
  for (std::uint64_t page = 0; page < 20; ++page) visit(file, 7 * page);
  EXPECT_TRUE(file.is_slow());
}

TEST_F(PageFileTest, WorksWhileTheBudgetIsSpentAndGrowsAfterwards) {
  PageFile file(workspace, {});
  {
    const Reservation rest(budget, budget.unreserved(), "all else");
    fill(file, 100);
    visit_all(file);
    EXPECT_EQ(file.counters().writes, 100);
  }
  visit_all(file);
  EXPECT_EQ(resident_pages(file), 100);
}

TEST_F(PageFileTest, WorksInAChildForkedAfterBatchesWereRead) {
  const auto spill = [this] {
    PageFile file(direct, kOptions);
    fill(file, 300);
    std::vector<std::uint64_t> pages = {1, 5, 9, 100};
    file.prefetch(pages);
    visit_all(file);
  };
  spill();
  const pid_t child = fork();
  if (child == 0) {
    spill();
    _exit(HasFailure() ? 1 : 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST_F(PageFileTest, RefusesBadPageSizesAndMissingPages) {
  for (const std::uint64_t size : {0, 3000})
    EXPECT_THAT(error_of([&] { const PageFile file(workspace, {0, size}); }), HasSubstr("power of two"));
  EXPECT_THAT(error_of([&] { const PageFile file(direct, {0, 512}); }), HasSubstr("direct I/O"));
  PageFile file(workspace, {});
  EXPECT_THAT(error_of([&] { return file.fetch(0); }), HasSubstr("does not exist"));
}

TEST_F(PageFileTest, ScratchUnderDirectIoTakesAnyOffsetsAndSizes) {
  const Reservation most(other_budget, other_budget.total() - 512 * kKiB, "all else");
  const std::unique_ptr<File> scratch = direct.create_scratch();
  ByteVector model;
  for (int step = 0; step < 400; ++step) {
    ByteVector bytes(1 + random() % (2U << random() % 16));
    std::generate(bytes.begin(), bytes.end(),
                  [value = random()]() mutable { return static_cast<std::uint8_t>(++value % 251); });
    const std::uint64_t at = step % 2 == 0 ? model.size() + random() % 5000 : random() % model.size();
    scratch->write_at({at}, bytes);
    model.resize(std::max(model.size(), at + bytes.size()));
    std::ranges::copy(bytes, model.data() + at);

    const std::uint64_t from = random() % model.size();
    bytes.resize(std::min(bytes.size(), model.size() - from));
    scratch->read_at({from}, bytes);
    ASSERT_EQ(std::memcmp(bytes.data(), model.data() + from, bytes.size()), 0) << step;
  }
  ASSERT_GT(model.size(), kMiB);
  EXPECT_EQ(scratch->size(), model.size());
  ByteVector whole(model.size() + 1);
  EXPECT_THAT(error_of([&] { scratch->read_at({0}, whole); }), HasSubstr("ends before"));
  whole.resize(scratch->read(whole));
  EXPECT_TRUE(whole == model);
}

}  // namespace
}  // namespace slpack::storage
