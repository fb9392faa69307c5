#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

TEST_F(ProgramTest, ParityGoesThroughPipesAndVerifySaysWhenRepairWouldHelp) {
  folder.write("x.fa", fasta("x", 2000));
  folder.write("y.fa", fasta("y", 20, 2));
  output_of(
      "slpack compress -q --parity 2% x.fa -o - | cat >x.slp && slpack append -q x.slp y.fa && cp x.slp "
      "hurt.slp");
  EXPECT_THAT(output_of("slpack info x.slp"),
              testing::ContainsRegex("parity_percent +2\n(.|\n)*  parity +[0-9]{5}"));
  output_of("dd if=/dev/zero of=hurt.slp bs=4096 count=1 conv=notrunc status=none");
  expect_error("slpack verify hurt.slp", "'slpack repair' would mend it");
  expect_error("slpack repair -f hurt.slp -o hurt.slp", "hurt.slp");
  expect_error("slpack repair hurt.slp", "-o FIXED");
  for (const std::string flag : {"--members", "--name x", "--name-by folder"})
    expect_error("slpack verify x.slp " + flag, "--against");
  output_of("cat hurt.slp | slpack repair -q - -o - | cmp - x.slp");
  EXPECT_THAT(run("slpack repair hurt.slp -o fixed.slp").err,
              HasSubstr("OK, 2 samples; 1 block of 4 KiB mended"));

  output_of("head -c -12400 x.slp >cut.slp");
  expect_error("slpack verify cut.slp", "'slpack repair' would save 1 sample");
  const Outcome fell_back = run("slpack repair -q cut.slp -o earlier.slp");
  EXPECT_EQ(fell_back.status, 0);
  EXPECT_THAT(fell_back.err, HasSubstr("added after that is missing"));
  EXPECT_THAT(run("slpack verify cut.slp x.fa").err, testing::Not(HasSubstr("repair")));
  output_of(
      "slpack compress -q x.fa -o bare.slp && dd if=/dev/zero of=bare.slp bs=1 seek=9000 count=9 "
      "conv=notrunc status=none");
  EXPECT_THAT(run("slpack verify bare.slp").err, testing::Not(HasSubstr("repair")));
  expect_error("slpack repair bare.slp -o none.slp", "no parity was found");
  expect_error("slpack append bare.slp --parity 2 y.fa", "damaged");
  expect_error("slpack compress --parity 51 x.fa", "--parity");
}

}  // namespace
}  // namespace slpack::test
