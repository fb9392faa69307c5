#include "storage/stxxl_sorter.hpp"

#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <random>
#include <thread>

#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

using SortRecords = std::vector<SortRecord>;

class StxxlSorterTest : public testing::Test {
 protected:
  using Operation = test::FaultyFileSystem::Operation;

  /// In this memory a run has 12,288 records, and one pass merges six runs.
  static constexpr std::uint64_t kMemory = 400 * kKiB;
  static constexpr std::size_t kOnePass = 30'000;
  static constexpr std::size_t kTwoPasses = 90'000;

  static SortRecords random_records(std::size_t count, unsigned bits = 128) {
    std::mt19937_64 random(count + bits);
    SortRecords records(count);
    for (SortRecord& record : records) {
      record = SortRecord{random()} << 64;
      record = (record | random()) >> (128 - bits);
    }
    return records;
  }

  static SortRecords sorted(Workspace& space, const SortRecords& records, std::function<void()> tick = {}) {
    StxxlSorter<SortRecord> sorter(space, kMemory, records.size(), std::move(tick));
    for (const SortRecord record : records) sorter.add(record);
    sorter.sort();
    SortRecords result;
    while (const auto record = sorter.next()) result.push_back(*record);
    return result;
  }

  static bool sorts(Workspace& space, SortRecords records) {
    const SortRecords result = sorted(space, records);
    std::sort(records.data(), records.data() + records.size());
    return result == records;
  }

  test::TempFolder folder;
  test::FaultyFileSystem files;
  MemoryBudget budget{8 * kMiB};
  Workspace workspace{files, budget, folder.path()};
};

TEST_F(StxxlSorterTest, AgreesWithTheStandardSort) {
  for (const std::size_t count : {0, 1, 255, 256, 4096, 4097, 12'288, 12'289}) {
    for (const unsigned bits : {3, 66, 128})
      EXPECT_TRUE(sorts(workspace, random_records(count, bits))) << count;
  }
  EXPECT_TRUE(sorts(workspace, random_records(kTwoPasses)));
  EXPECT_EQ(budget.unreserved(), budget.total());
}

TEST_F(StxxlSorterTest, KeepsRecordsThatEqualItsSentinels) {
  SortRecords records = random_records(kTwoPasses, 2);
  for (SortRecord& record : records) record -= 2;
  EXPECT_TRUE(sorts(workspace, records));
}

TEST_F(StxxlSorterTest, AFewOrderedStreamsTakeOnePass) {
  SortRecords records = random_records(kTwoPasses);
  std::sort(records.begin(), records.begin() + kOnePass);
  std::sort(records.begin() + kOnePass, records.end());
  EXPECT_TRUE(sorts(workspace, records));
  EXPECT_EQ(files.count(Operation::kWrite), divide_up(kTwoPasses * sizeof(SortRecord), 64 * kKiB));
}

TEST_F(StxxlSorterTest, SortsInLargeBlocksWhenManyRecordsMayCome) {
  MemoryBudget more(16 * kMiB);
  Workspace roomy{files, more, folder.path()};
  StxxlSorter<SortRecord> sorter(roomy, 0, 200'000'000);
  EXPECT_LT(more.unreserved(), more.total() - 4 * kMiB);
  constexpr std::uint64_t kCount = 120'000;
  for (std::uint64_t i = 0; i < kCount; ++i) sorter.add(i * 7919 % kCount);
  sorter.sort();
  std::uint64_t count = 0;
  while (sorter.next() == count) ++count;
  EXPECT_EQ(count, kCount);
}

TEST_F(StxxlSorterTest, SortsWideRecordsOfUnknownNumberUnderDirectIo) {
  Workspace direct{files, budget, folder.path(), {.direct_io = true}};
  std::mt19937_64 random(1);
  // A run has 16,384 records. The last count takes two passes.
  for (const std::size_t count : {0, 1, 16'384, 16'385, 120'000}) {
    const std::uint64_t writes = files.count(Operation::kWrite);
    StxxlSorter<WideRecord> sorter(direct, 512 * kKiB);
    std::vector<WideRecord> records(count);
    for (WideRecord& record : records) {
      for (std::uint64_t& word : record) word = random() % 8 - 4;
      sorter.add(record);
    }
    sorter.sort();
    std::vector<WideRecord> result;
    while (const auto record = sorter.next()) result.push_back(*record);
    std::ranges::sort(records);
    EXPECT_TRUE(result == records) << count;
    EXPECT_EQ(files.count(Operation::kWrite) != writes, count > 16'384) << count;
  }
  EXPECT_EQ(budget.unreserved(), budget.total());
}

TEST_F(StxxlSorterTest, AFailedTransferInAnyPassIsAnError) {
  const SortRecords records = random_records(kTwoPasses, 20);
  for (const Operation operation : {Operation::kWrite, Operation::kRead}) {
    const std::uint64_t before = files.count(operation);
    sorted(workspace, records);
    const std::uint64_t transfers = files.count(operation) - before;
    ASSERT_GT(transfers, kTwoPasses * sizeof(SortRecord) / (64 * kKiB) * 3 / 2);
    for (const std::uint64_t nth : {std::uint64_t{1}, transfers / 3, transfers * 2 / 3, transfers}) {
      files.fail(operation, nth);
      EXPECT_THAT(test::error_of([&] { sorted(workspace, records); }), testing::HasSubstr("injected fault"));
    }
  }
  EXPECT_EQ(budget.unreserved(), budget.total());
}

TEST_F(StxxlSorterTest, ADiskThatFillsWhileMergingIsNamed) {
  const SortRecords records = random_records(kTwoPasses, 20);
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit just_the_runs{kTwoPasses * sizeof(SortRecord) + 128 * kKiB, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &just_the_runs);
  const std::string error = test::error_of([&] { sorted(workspace, records); });
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(error, testing::AllOf(testing::HasSubstr(folder.path()), testing::HasSubstr("--tmp")));
}

TEST_F(StxxlSorterTest, ATickCancels) {
  const SortRecords records = random_records(kTwoPasses, 20);
  for (int left : {1, 30, 80}) {
    const auto tick = [&] {
      if (--left == 0) throw Error("cancelled");
    };
    EXPECT_EQ(test::error_of([&] { sorted(workspace, records, tick); }), "cancelled");
    EXPECT_EQ(left, 0);
  }
}

TEST_F(StxxlSorterTest, EachSorterUsesItsOwnFolder) {
  const SortRecords records = random_records(kOnePass);
  sorted(workspace, records);
  Workspace elsewhere{files, budget, folder.path() + "/missing"};
  EXPECT_THAT(test::error_of([&] { sorted(elsewhere, records); }), testing::HasSubstr("/missing"));
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(StxxlSorterTest, SortsInAForkedChildAndOnTwoThreads) {
  const SortRecords records = random_records(kOnePass);
  sorted(workspace, records);
  EXPECT_EXIT(
      {
        alarm(60);
        _exit(sorts(workspace, records) ? 0 : 1);
      },
      testing::ExitedWithCode(0), "");
  const std::jthread other([&] { EXPECT_TRUE(sorts(workspace, records)); });
  EXPECT_TRUE(sorts(workspace, records));
}

}  // namespace
}  // namespace slpack::storage
