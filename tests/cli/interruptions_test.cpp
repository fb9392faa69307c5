#include <csignal>

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct InterruptionTest : ProgramTest {
  InterruptionTest() {
    folder.write("small.fa", fasta("a", 100, 1));
    folder.write("large.fa", fasta("b", 200'000, 2));
    output_of("slpack compress small.fa -o a.slp && slpack compress large.fa -o large.slp");
  }
};

TEST_F(InterruptionTest, ASignalLeavesNoFileBehind) {
  const std::vector<std::string> before = folder.names();
  for (const std::string signal : {"INT", "TERM", "KILL"}) {
    // The pipe stays open until the signal has come, so the work cannot have ended.
    const Outcome outcome =
        run("{ cat large.fa; sleep 0.6; } | timeout --foreground --preserve-status -s " + signal +
            " 0.3 '" SLPACK_PROGRAM "' compress - -o b.slp --tmp . --memory 64M");
    EXPECT_GT(outcome.status, 128) << signal;
    EXPECT_EQ(folder.names(), before);
  }
}

TEST_F(InterruptionTest, AnAppendKilledAtAnyMomentLeavesTheOldOrTheNewArchive) {
  output_of("cp '" SLPACK_SOURCE_DIR "/tests/golden/v1/appended.slp' v1.slp");
  for (const std::string archive : {"a.slp", "v1.slp"}) {
    const std::string old_text = output_of("slpack decompress -c " + archive);
    const std::string new_text = old_text + folder.read("large.fa");
    for (int milliseconds = 2; milliseconds < 200; milliseconds += 5) {
      run(fmt::format("cp {} b.slp; timeout -s KILL 0.{:03} '{}' append b.slp large.fa --parity {}", archive,
                      milliseconds, SLPACK_PROGRAM, milliseconds % 2 * 5));
      const std::string text = output_of("slpack verify -q b.slp && slpack decompress -c b.slp");
      EXPECT_TRUE(text == old_text || text == new_text) << archive << " " << milliseconds;
    }
  }
}

TEST_F(InterruptionTest, OutputIsSyncedBeforeItTakesItsName) {
  if (run("strace true").status != 0) GTEST_SKIP() << "cannot trace";
  output_of("mkdir in; for i in {1..40}; do cp small.fa in/$i; done; slpack compress in/* -o many.slp");
  for (const char* arguments :
       {"compress small.fa -o b.slp", "merge a.slp -fo b.slp", "decompress a.slp -C to",
        "decompress many.slp -C to", "extract a.slp a -o c", "grammar balance a.slp -o d.slp"}) {
    // Each call as one letter: a write, a sync, or the giving of a name. LeakSanitizer cannot run under a
    // tracer.
    const std::string calls =
        output_of(fmt::format("ASAN_OPTIONS=detect_leaks=0 strace -fyo calls -e "
                              "write,fsync,syncfs,linkat,rename,renameat,renameat2 '{}' -q {} && "
                              "sed -En '/<pipe:/d; s/^[0-9 ]*write.*/w/p; s/^[0-9 ]*f?sync.*/s/p; s/^[0-9 "
                              "]*(link|rename).*/n/p' calls | tr -d '\\n'",
                              SLPACK_PROGRAM, arguments));
    // Where syncfs is not trusted, each of many files is synced by itself.
    EXPECT_THAT(calls, testing::MatchesRegex("w+(sn+s|s(sn)+s)")) << arguments;
  }
}

TEST_F(InterruptionTest, AClosedPipeEndsACommandQuietlyButNotWithSuccess) {
  const std::vector<std::string> before = folder.names();
  for (const std::string start : {"slpack ", "trap '' PIPE; slpack "}) {
    for (const char* arguments :
         {"decompress -c large.slp --stats s", "extract large.slp b", "search large.slp AC",
          "compress large.fa -o -", "merge large.slp a.slp -o -", "generate random 9000000"}) {
      const Outcome outcome = run(start + arguments + " | true");
      EXPECT_EQ(outcome.status, 128 + SIGPIPE) << arguments;
      EXPECT_EQ(outcome.err, "") << arguments;
    }
  }
  EXPECT_EQ(folder.names(), before);
}

TEST_F(InterruptionTest, AFullDiskIsAnErrorAndHarmsNothing) {
  const std::string mount = "mount -t tmpfs -o size=256k none disk";
  if (run("mkdir disk && unshare -rm " + mount).status != 0)
    GTEST_SKIP() << "cannot mount a small file system";
  for (const std::string arguments :
       {"compress large.fa -o disk/b.slp", "decompress large.slp -C disk", "append disk/a.slp large.fa",
        "merge a.slp large.slp -o disk/b.slp", "compress large.fa -m lca -o b.slp --tmp disk --memory 40M"}) {
    const Outcome outcome = run(fmt::format(
        "unshare -rm sh -c '{}; cp a.slp disk; \"$0\" {}; echo $?; ls -A disk; cmp a.slp disk/a.slp' '{}'",
        mount, arguments, SLPACK_PROGRAM));
    EXPECT_EQ(outcome.out, "2\na.slp\n") << arguments;
    EXPECT_THAT(outcome.err, testing::ContainsRegex("^slpack: [^\n]*disk[^\n]*No space left[^\n]*\n$"));
  }
}

}  // namespace
}  // namespace slpack::test
