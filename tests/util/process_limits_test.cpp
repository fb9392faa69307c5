#include "util/process_limits.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include "tests/support/temp_folder.hpp"

namespace slpack {
namespace {

/// Made-up /proc and /sys folders.
struct CpuQuotaTest : testing::Test {
  std::optional<unsigned> quota() { return cpu_quota(root.path()); }

  test::TempFolder root;
};

TEST_F(CpuQuotaTest, Version2TakesTheTightestGroupAboveAndRoundsUp) {
  EXPECT_EQ(quota(), std::nullopt);
  root.write("proc/self/mountinfo",
             "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
             "30 22 0:26 / /sys/my\\040groups rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
  root.write("proc/self/cgroup", "0::/pod/job:1\n");
  root.write("sys/my groups/pod/job:1/cpu.max", "max 100000\n");
  root.write("sys/my groups/other/cpu.max", "100000 100000\n");
  EXPECT_EQ(quota(), std::nullopt);
  root.write("sys/my groups/pod/cpu.max", "250000 100000\n");
  EXPECT_EQ(quota(), 3);
  root.write("sys/my groups/pod/job:1/cpu.max", "800000 100000\n");
  EXPECT_EQ(quota(), 3);
  root.write("sys/my groups/pod/job:1/cpu.max", "5000 100000\n");
  EXPECT_EQ(quota(), 1);
}

TEST_F(CpuQuotaTest, AContainerSeesItsOwnGroupAsTheTop) {
  root.write("proc/self/mountinfo", "30 22 0:26 / /sys/fs/cgroup ro - cgroup2 cgroup rw\n");
  root.write("proc/self/cgroup", "0::/\n");
  root.write("sys/fs/cgroup/cpu.max", "200000 100000\n");
  EXPECT_EQ(quota(), 2);
}

TEST_F(CpuQuotaTest, Version1IsFoundUnderTheMountOfTheCpuController) {
  root.write("proc/self/mountinfo",
             "31 22 0:27 /docker/x /cpuset ro - cgroup cgroup rw,cpuset\n"
             "32 22 0:28 /docker/x /cpu,cpuacct ro master:9 - cgroup cgroup rw,cpu,cpuacct\n");
  root.write("proc/self/cgroup", "3:cpuset:/docker/x\n2:cpu,cpuacct:/docker/x\n0::/\n");
  for (const std::string folder : {"cpuset", "cpu,cpuacct"})
    root.write(folder + "/cpu.cfs_period_us", "50000\n");
  root.write("cpuset/cpu.cfs_quota_us", "50000\n");
  root.write("cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(quota(), std::nullopt);
  root.write("cpu,cpuacct/cpu.cfs_quota_us", "200000\n");
  EXPECT_EQ(quota(), 4);
}

TEST(SpareDescriptors, AreThoseThatCanStillBeOpened) {
  rlimit before{};
  ASSERT_EQ(getrlimit(RLIMIT_NOFILE, &before), 0);
  const rlimit lowered{50, before.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &lowered), 0);
  const unsigned few = spare_descriptors(5);
  const unsigned all = spare_descriptors(100);
  std::vector<int> opened;
  for (int number = 0; (number = dup(STDERR_FILENO)) >= 0;) opened.push_back(number);
  const unsigned none = spare_descriptors(100);
  for (const int number : opened) close(number);
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &before), 0);
  EXPECT_EQ(few, 5);
  EXPECT_EQ(all, opened.size());
  EXPECT_EQ(none, 0);
}

}  // namespace
}  // namespace slpack
