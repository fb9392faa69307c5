#include "measure/sweep.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include <array>

#include "measure/disk.hpp"
#include "measure/sweep_files.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/memory_file_system.hpp"
#include "util/serial.hpp"

namespace slpack::measuring {
namespace {

using Access = test::FaultyFileSystem::Operation;

class SweepTest : public testing::Test {
 protected:
  test::MemoryFileSystem disk;
  test::FaultyFileSystem files{disk};
};

TEST_F(SweepTest, ABatchStaysOneWhileTheCacheIsDropped) {
  SweepFiles dropping(files);
  dropping.keep_dropping_cache();
  const auto scratch = dropping.create_scratch("scratch/", false);
  ByteVector bytes(10);
  const std::array parts = {storage::FilePart{{0}, bytes}, storage::FilePart{{50}, bytes}};
  scratch->write_parts(parts);
  scratch->read_parts(parts);
  EXPECT_EQ(files.count(Access::kWrite), 1);
  EXPECT_EQ(files.count(Access::kRead), 1);
}

TEST_F(SweepTest, TheProbeSeesADiskAsNoQuickerThanItIs) {
  files.before_each = [](Access) { usleep(1000); };
  const Sweep::Disk found = probe_disk(*files.create_scratch("scratch/", false), false);
  const auto is_up_to = [](double most) { return testing::AllOf(testing::Gt(0), testing::Le(most)); };
  EXPECT_GE(found.read_latency_seconds, 1e-3);
  EXPECT_THAT(found.reads_per_second, is_up_to(1000));
  EXPECT_THAT(found.batched_reads_per_second, is_up_to(64 * 1000));
  EXPECT_THAT(found.write_bytes_per_second, is_up_to(512 * kKiB * 1000));
}

TEST_F(SweepTest, NoReasonQuotesTheBudgetOfTheSample) {
  SweepOptions options;
  options.files = &disk;
  options.settings.general = {.threads = 1, .tmp = "scratch/"};
  disk["text"].assign(12 * kMiB, 'a');
  // Its eight pages fit the sample's budget, but not beside a cache.size of 8M.
  options.settings.cache.page_size = 2 * kMiB;
  options.most_bytes = 1;
  options.most_seconds = 0;
  const Sweep found = sweep({{"text"}}, options);
  ASSERT_LT(found.sample.memory, options.settings.general.memory);
  std::string reasons;
  for (const Sweep::Run& run : found.runs) reasons += run.reason + "\n";
  EXPECT_THAT(reasons, testing::HasSubstr("more than the sample's part of the budget"));
  EXPECT_THAT(reasons, testing::Not(testing::HasSubstr("budget of")));
}

}  // namespace
}  // namespace slpack::measuring
