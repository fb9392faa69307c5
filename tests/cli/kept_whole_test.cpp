#include <csignal>

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct KeptWholeTest : ProgramTest {
  KeptWholeTest() {
    folder.write("a.fa", fasta("a", 10, 1));
    folder.write("b.fa", fasta("b", 100'000, 2));
  }
};

TEST_F(KeptWholeTest, AnInputBehindStandardOutputIsRefusedBeforeAnyWrite) {
  const std::string before = output_of("cksum ?.fa");
  for (const std::string arguments : {"b.fa a.fa -o - 1<>a.fa", "- <a.fa >>a.fa", ". -o - >>b.fa",
                                      "--files-from <(ls ?.fa) -o - 1<>b.fa"}) {
    expect_error("slpack compress " + arguments, "is an input");
    EXPECT_EQ(output_of("cksum ?.fa"), before) << arguments;
  }
}

TEST_F(KeptWholeTest, AnAppendEndedByASignalLeavesEveryByteAsItWas) {
  output_of("slpack compress a.fa -o x.slp; cp x.slp old; mkfifo pipe");
  const Outcome outcome = run("'" SLPACK_PROGRAM
                              "' append x.slp pipe -t 1 & exec 3>pipe; cat b.fa >&3; "
                              "cmp -s x.slp old || echo begun; kill -USR1 $!; wait $!");
  EXPECT_EQ(outcome.out, "begun\n");
  EXPECT_EQ(outcome.status, 128 + SIGUSR1);
  EXPECT_TRUE(folder.read("x.slp") == folder.read("old"));
}

}  // namespace
}  // namespace slpack::test
