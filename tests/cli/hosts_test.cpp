// Hosts with unusual limits, settings and file systems. strace makes system calls answer as theirs do.

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct HostTest : ProgramTest {
  HostTest() {
    folder.write("a.fa", fasta("a", 10, 1));
    output_of("mkdir in; for i in {1..40}; do cp a.fa in/$i; done; slpack compress in/* -o x.slp");
  }
};

struct TracedHostTest : HostTest {
  void SetUp() override {
    if (run("strace true").status != 0) GTEST_SKIP() << "cannot trace";
  }

  /// LeakSanitizer cannot run under a tracer.
  static std::string traced(const std::string& flags, const std::string& arguments) {
    return fmt::format("ASAN_OPTIONS=detect_leaks=0 strace -fyo in/calls {} '{}' -q {}", flags,
                       SLPACK_PROGRAM, arguments);
  }
};

TEST_F(HostTest, OpenMpSettingsLeaveTheProcessorsAlone) {
  const std::string allowed = output_of("mkfifo pipe; grep Cpus_allowed_list /proc/self/status");
  for (const char* setting : {"OMP_PROC_BIND=true", "OMP_PLACES='threads(1)'", "GOMP_CPU_AFFINITY=0"}) {
    // Opening the pipe waits until the program has started.
    EXPECT_EQ(output_of(fmt::format("{} '{}' compress pipe -fo y.slp & exec 3>pipe; "
                                    "grep Cpus_allowed_list /proc/$!/status; exec 3>&-; wait $!",
                                    setting, SLPACK_PROGRAM)),
              allowed);
    if (SLPACK_SANITIZED) continue;
    EXPECT_EQ(output_of(fmt::format(
                  "{} LD_PRELOAD=$(dirname '{}')/libslpack.so grep Cpus_allowed_list /proc/self/status",
                  setting, SLPACK_PROGRAM)),
              allowed);
  }
}

TEST_F(HostTest, TheLimitThatIsMetIsNamed) {
  if (SLPACK_SANITIZED) GTEST_SKIP() << "the sanitizers need spare descriptors, and terabytes of addresses";
  expect_error("ulimit -n 20; slpack decompress x.slp -fC in", "ulimit -n allows 20");
  expect_error("ulimit -v 204800; slpack compress a.fa --memory 8G", "ulimit -v allows 200 MiB");
}

TEST_F(TracedHostTest, ARefusedLockComesWithAWayOn) {
  expect_error(traced("-e inject=flock:error=ENOSYS", "append x.slp a.fa"), "merge the two archives");
  output_of(traced("-e inject=flock:error=EINTR:when=1", "append x.slp a.fa"));
}

TEST_F(TracedHostTest, EachFileIsSyncedWhereSyncfsDoesNothing) {
  // The first bytes of the answer are the type of the file system: FUSE's, on a little-endian machine.
  output_of(traced("-e inject=fstatfs:poke_exit=@arg2=46557365", "decompress x.slp -C to"));
  EXPECT_EQ(output_of("grep -c 'fsync([0-9]*<[^>]*/to/' in/calls"), "40\n");
  EXPECT_THAT(output_of("grep -E 'sync|link|rename' in/calls | tail -1"),
              testing::ContainsRegex("fsync.*/to>"));
}

TEST_F(TracedHostTest, EachFileIsSyncedWhereSyncfsReportsNoErrors) {
  if (run("setarch --uname-2.6 true").status != 0) GTEST_SKIP() << "cannot feign an old kernel";
  output_of("setarch --uname-2.6 env " + traced("", "decompress x.slp -C to"));
  EXPECT_EQ(output_of("grep -c 'fsync([0-9]*<[^>]*/to/' in/calls"), "40\n");
}

TEST_F(TracedHostTest, AFailedWriteThatSyncfsPassesOverIsAnError) {
  const Outcome outcome = run(traced("-e inject=sync_file_range,fsync:error=EIO", "decompress x.slp -C to"));
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::HasSubstr("cannot write"));
  EXPECT_EQ(output_of("ls to"), "");
}

TEST_F(HostTest, ClosingASharedArchiveIsSaidEvenWhenQuiet) {
  const Outcome outcome = run("chmod 664 x.slp; chmod 600 a.fa; slpack append -q x.slp a.fa");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, testing::HasSubstr("x.slp: is now closed to those who may not read a.fa"));
}

TEST_F(HostTest, ConfigRefusesWhatCompressWould) {
  for (const std::string flags : {"--memory 10M", "--memory 64M --set cache.size=1G"}) {
    const Outcome refused = run("slpack compress a.fa " + flags);
    ASSERT_EQ(refused.status, 2);
    expect_error("slpack config " + flags, refused.err);
  }
  EXPECT_THAT(run("slpack config --tmp nowhere").err, testing::HasSubstr("warning: compress would fail"));
}

TEST_F(TracedHostTest, BatchesAreReadWithTheKernelsAsynchronousIoOrWithout) {
  // More new text than the pool holds, and then scattered pieces of it.
  const std::string compress = "compress in/h.fa in/pieces --memory 40M -t 2 --tmp in ";
  output_of(
      "slpack generate haplotypes 1 --length 100000000 > in/h.fa && "
      "awk 'NR % 4000 < 20' in/h.fa > in/pieces && slpack " +
      compress + "-o y.slp");
  const std::string arguments = compress + "--set cache.direct_io=true -o - | cmp - y.slp";
  output_of(traced("-e io_setup,io_submit -e inject=io_setup:error=ENOSYS", arguments));
  output_of("grep -q INJECTED in/calls && ! grep -q io_submit in/calls");
  output_of(traced("-e io_setup,io_submit", arguments));
  output_of("grep -qE 'io_submit.* = [1-9]|io_setup.* = -1' in/calls");
}

TEST_F(TracedHostTest, ScratchOutlastsInterruptionsAndAFailedClose) {
  // An archive from a pipe is copied to scratch.
  const std::string arguments = "decompress - 7 -c -t 1 --tmp in";
  output_of("cat x.slp | " + traced("-e openat,pread64,pwrite64,close", arguments));
  for (const auto& [call, fault] : {std::pair("pread64", "EINTR"), {"pwrite64", "EINTR"}, {"close", "EIO"}}) {
    const std::string number = output_of(
        fmt::format("grep ' {}(' in/calls | grep -n '/in/' | tail -1 | cut -d: -f1 | tr -d '\\n'", call));
    output_of("cp in/calls plain");
    EXPECT_EQ(output_of("cat x.slp | " +
                        traced(fmt::format("-e inject={}:error={}:when={}", call, fault, number), arguments)),
              folder.read("a.fa"));
    output_of("grep -q '/in/.*INJECTED' in/calls && mv plain in/calls");
  }
}

}  // namespace
}  // namespace slpack::test
