#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct GuardedFilesTest : ProgramTest {
  GuardedFilesTest() {
    folder.write("a.fa", fasta("a", 10, 1));
    folder.write("b.fa", fasta("b", 10, 2));
    output_of(
        "umask 022; chmod 644 ?.fa; slpack compress a.fa -o x.slp; slpack compress b.fa -o y.slp; ln x.slp "
        "hard; "
        "ln -s a.fa soft; echo a:1-5 >regions; echo AC >patterns; printf 'a.fa\\nb.fa\\n' >list; echo "
        ">c.toml; "
        "echo \"S = 'a' 'b'\" >rules");
  }

  void expect_refusal(const std::string& script, const std::string& cause = "is an input") {
    const std::string before = output_of("cksum *");
    expect_error(script, cause);
    EXPECT_EQ(output_of("cksum *"), before) << script;
  }

  /// Runs `script`, and returns the mode and with "%a %g" the group of the file `out`.
  std::string mode_after(const std::string& script, const std::string& format = "%a") {
    return output_of("set -e; umask 022; rm -f out; " + script + "; stat --printf '" + format + "' out");
  }
};

TEST_F(GuardedFilesTest, AnInputIsNeverTheOutput) {
  for (const std::string arguments : {"compress -f - -o a.fa <a.fa",
                                      "compress -f /dev/stdin -o a.fa <soft",
                                      "compress -f a.fa -o soft",
                                      "compress a.fa -o /dev/fd/5 5<>a.fa",
                                      "compress --files-from list -o - >>list",
                                      "compress --files-from - -fo list <list",
                                      "compress --files-from list -o z -f --stats b.fa",
                                      "compress - -o z -f --stats a.fa <a.fa",
                                      "compress a.fa --config c.toml -fo c.toml",
                                      "append x.slp - <x.slp",
                                      "append x.slp hard",
                                      "merge x.slp y.slp -o - 1<>y.slp",
                                      "decompress x.slp -c 1<>hard",
                                      "decompress - -c <x.slp >>x.slp",
                                      "decompress - -fo x.slp <x.slp",
                                      "decompress x.slp -o /dev/stdout >>x.slp",
                                      "extract - a -fo x.slp <x.slp",
                                      "extract x.slp -r regions >>regions",
                                      "extract x.slp -r - -fo regions <regions",
                                      "search x.slp AC 1<>x.slp",
                                      "search x.slp --patterns patterns >>patterns",
                                      "list x.slp >>x.slp",
                                      "info x.slp >>hard",
                                      "verify x.slp --stats - >>x.slp",
                                      "verify - -f --stats x.slp <x.slp",
                                      "grammar export x.slp >>x.slp",
                                      "grammar import - -fo rules <rules",
                                      "grammar balance x.slp -o - 1<>x.slp",
                                      "query equal x.slp y.slp >>y.slp",
                                      "config --config c.toml >>c.toml"}) {
    expect_refusal("slpack " + arguments);
  }
  expect_refusal("SLPACK_CONFIG=c.toml slpack compress a.fa -fo c.toml");
  expect_refusal("slpack append x.slp b.fa --stats - >>x.slp", "x.slp");
}

TEST_F(GuardedFilesTest, TwoOutputsNeverShareAFile) {
  expect_refusal("slpack decompress x.slp -f --stats ./a.fa", "two outputs");
  expect_refusal("slpack decompress x.slp -cf --stats list >>list", "two outputs");
}

TEST_F(GuardedFilesTest, AnOutputIsNoMoreReadableThanItsInputs) {
  EXPECT_EQ(mode_after("chmod 600 c.toml; slpack compress a.fa b.fa --config c.toml -o out"), "644");
  EXPECT_EQ(mode_after("chmod 440 b.fa; slpack compress a.fa b.fa -o out"), "640");
  output_of("chmod 600 b.fa y.slp rules");
  EXPECT_EQ(mode_after("cat b.fa | slpack compress - -o out"), "644");
  for (const std::string arguments :
       {"compress a.fa b.fa -o out", "compress - -o out <b.fa", "merge x.slp y.slp -o out",
        "decompress y.slp -o out", "decompress y.slp -C to; mv to/b.fa out", "extract y.slp b -o out",
        "extract - b -o out <y.slp", "grammar export y.slp -o out", "grammar balance y.slp -o out",
        "grammar import rules -o out"}) {
    EXPECT_EQ(mode_after("slpack " + arguments), "600") << arguments;
  }
  EXPECT_EQ(mode_after("touch out; chmod 666 out; slpack compress b.fa -fo out"), "600");
  EXPECT_EQ(mode_after("touch out; chmod 600 out; slpack compress a.fa -fo out"), "600");
}

TEST_F(GuardedFilesTest, APrivateInputClosesTheArchiveThatItIsAppendedTo) {
  EXPECT_EQ(mode_after("cp x.slp out; chmod 604 out; slpack append out b.fa"), "604");
  EXPECT_EQ(mode_after("cp x.slp out; chmod 604 out; chmod 600 b.fa; slpack append out b.fa"), "600");
  EXPECT_EQ(mode_after("cp x.slp out; slpack append out b.fa 2>err"), "600");
  EXPECT_THAT(folder.read("err"), testing::HasSubstr("out: is now closed to those who may not read b.fa"));
}

TEST_F(GuardedFilesTest, OnlyTheGroupOfTheInputsMayRead) {
  if (run("chgrp 4001 a.fa && chgrp 4002 b.fa").status != 0) GTEST_SKIP() << "cannot change groups";
  output_of("chmod 640 a.fa b.fa");
  EXPECT_EQ(mode_after("slpack compress a.fa -o out", "%a %g"), "640 4001");
  EXPECT_EQ(mode_after("slpack compress a.fa b.fa -o out"), "600");
  EXPECT_EQ(mode_after("slpack compress a.fa -o out; slpack append out b.fa", "%a %g"), "600 4001");
}

}  // namespace
}  // namespace slpack::test
