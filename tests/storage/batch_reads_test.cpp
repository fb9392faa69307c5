#include "storage/batch_reads.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <numeric>
#include <thread>
#include <vector>

#include "storage/lazy_array.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

/// The parameter says whether the kernel reads, or the queues do.
class BatchReadsTest : public testing::TestWithParam<bool> {
 protected:
  static constexpr std::size_t kPage = 4096;
  static constexpr std::size_t kWords = kPage / sizeof(std::uint64_t);
  static constexpr std::size_t kPages = 1001;

  /// Each word of the file is its own number.
  void SetUp() override {
    if (GetParam() && !read_by_kernel(-1, {})) GTEST_SKIP() << "the kernel has no asynchronous I/O";
    std::vector<std::uint64_t> words(kPages * kWords);
    std::iota(words.begin(), words.end(), 0);
    const std::string bytes(reinterpret_cast<const char*>(words.data()), kPages * kPage);
    descriptor = open(folder.write("file", bytes).c_str(), O_RDONLY | O_DIRECT | O_CLOEXEC);
    ASSERT_GE(descriptor, 0);
  }
  ~BatchReadsTest() override { close(descriptor); }

  /// Reads `count` runs of two pages, from every fifth page on, each into two places in reverse order.
  void check_runs(std::size_t first_page, std::size_t count) {
    const LazyArray<std::uint64_t> memory(2 * count * kWords);
    std::vector<iovec> places(2 * count);
    for (std::size_t i = 0; i < places.size(); ++i) places[i] = {&memory[(i ^ 1) * kWords], kPage};
    std::vector<FileRun> runs(count);
    for (std::size_t i = 0; i < count; ++i) runs[i] = {(first_page + 5 * i) * kPage, {&places[2 * i], 2}};
    if (GetParam()) {
      ASSERT_TRUE(read_by_kernel(descriptor, runs));
    } else {
      queues->read(descriptor, runs);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t page = first_page + 5 * i;
      ASSERT_EQ(runs[i].is_done, page + 2 <= kPages) << page;
      if (!runs[i].is_done) {
        EXPECT_NE(read_run(descriptor, runs[i]), 0);
        continue;
      }
      ASSERT_EQ(memory[(2 * i + 1) * kWords], page * kWords);
      ASSERT_EQ(memory[(2 * i + 1) * kWords - 1], (page + 2) * kWords - 1);
    }
  }

  test::TempFolder folder;
  int descriptor = -1;
  std::unique_ptr<RequestQueues> queues = RequestQueues::make();
};

TEST_P(BatchReadsTest, ThreadsReadBatchesOfAnySizeAtOnce) {
  std::vector<std::jthread> threads;
  for (const std::size_t count : {1, 5, 128, 129, 190})
    threads.emplace_back([this, count] { check_runs(count % 4, count); });
}

TEST_P(BatchReadsTest, ARunThatMeetsTheEndOfTheFileIsNotDone) { check_runs(kPages - 11, 5); }

INSTANTIATE_TEST_SUITE_P(Engines, BatchReadsTest, testing::Bool());

}  // namespace
}  // namespace slpack::storage
