// What a named output holds, checked by each format's own tool.

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct NamedFormat {
  std::string suffix;
  /// Unpacks standard input, and fails on anything but its own format.
  std::string unpack;
};

class OutputNameTest : public ProgramTest, public testing::WithParamInterface<NamedFormat> {
 protected:
  OutputNameTest() {
    folder.write("a.fa", fasta("one", 3000));
    folder.write("b.fa", fasta("two", 5, 2));
    output_of("slpack compress -q a.fa b.fa -o x.slp");
  }

  std::string unpacked(const std::string& stem) {
    return output_of(fmt::format("{} <{}{}", GetParam().unpack, stem, GetParam().suffix));
  }
};

TEST_P(OutputNameTest, EveryCommandWritesTheFormatOfTheName) {
  for (const char* command :
       {"decompress x.slp", "extract x.slp one two:3-9", "generate random 1000", "grammar export x.slp"}) {
    output_of(fmt::format("slpack {0} -qf -o plain && slpack {0} -qf -o o{1}", command, GetParam().suffix));
    EXPECT_NE(folder.read("plain"), "");
    EXPECT_TRUE(unpacked("o") == folder.read("plain")) << command;
  }
  output_of("slpack grammar draw x.slp --depth 2 -o t.dot" + GetParam().suffix);
  EXPECT_THAT(unpacked("t.dot"), testing::HasSubstr("digraph"));
  output_of("slpack verify x.slp --stats s.json" + GetParam().suffix);
  EXPECT_THAT(unpacked("s.json"), testing::ContainsRegex("\"samples\": ?2"));
}

TEST_P(OutputNameTest, NothingToWriteIsStillAValidFile) {
  output_of(
      fmt::format(": >empty; slpack compress -q empty; slpack decompress empty.slp -o d{0} && "
                  "slpack generate random 0 -o g{0}",
                  GetParam().suffix));
  for (const char* stem : {"d", "g"}) {
    EXPECT_NE(folder.read(stem + GetParam().suffix), "");
    EXPECT_EQ(unpacked(stem), "");
  }
}

TEST_P(OutputNameTest, AnArchiveIsRefusedTheName) {
  folder.write("rules", "S = 'a' 'b'\n");
  for (const char* command : {"compress a.fa", "merge x.slp", "grammar import rules", "grammar balance x.slp",
                              "generate fibonacci 9 --grammar"}) {
    expect_error(fmt::format("slpack {} -o y.slp{}", command, GetParam().suffix), "end the name in .slp");
  }
}

TEST_P(OutputNameTest, AStoredNameKeepsItsBytes) {
  const std::string name = "misnamed" + GetParam().suffix;
  const Outcome outcome = run(
      fmt::format("cp b.fa {0} && slpack compress -q {0} -o m.slp && slpack decompress -q m.slp -C out && "
                  "mkdir one && slpack decompress m.slp -o one/{0}",
                  name));
  EXPECT_THAT(outcome.err, testing::HasSubstr("keeps its exact bytes"));
  EXPECT_EQ(folder.read("out/" + name), folder.read("b.fa"));
  EXPECT_EQ(folder.read("one/" + name), folder.read("b.fa"));
}

INSTANTIATE_TEST_SUITE_P(Formats, OutputNameTest,
                         testing::Values(NamedFormat{".GZ", "gzip -dc"}, NamedFormat{".bgz", "bgzip -dc"},
                                         NamedFormat{".bgzf", "bgzip -dc"}, NamedFormat{".bz2", "bzip2 -dc"},
                                         NamedFormat{".Xz", "xz -dc"},
                                         NamedFormat{".zst", "zstd -dc --format=zstd"}),
                         [](const auto& format) { return format.param.suffix.substr(1); });

class OutputsTest : public ProgramTest {};

TEST_F(OutputsTest, FlagsMayNotContradictTheName) {
  folder.write("a.fa", ">c\nACGT\n");
  output_of("slpack compress -q a.fa -o x.slp");
  expect_error("slpack decompress x.slp --gzip -o o.zst", "o.zst: the name says zstd, but --gzip");
  expect_error("slpack decompress x.slp --bgzf -o o.XZ", "the name says xz, but --bgzf");
  expect_error("slpack decompress x.slp --gzip -o o.bgz", "the name says BGZF");
  EXPECT_EQ(output_of("slpack decompress x.slp --gzip -o o.gz && gzip -dc o.gz"), ">c\nACGT\n");
  EXPECT_EQ(output_of("slpack extract x.slp c -o o.fa.bgzf && samtools faidx o.fa.bgzf c:2-3"),
            ">c:2-3\nCG\n");
}

TEST_F(OutputsTest, GluedHeadersGiveOneWarningAndExactBytes) {
  output_of(R"(for i in 1 2 3 4 5 6; do printf '>r\nACGT' >s$i.fa; done; slpack compress -q s?.fa -o x.slp)");
  const Outcome outcome = run("slpack decompress x.slp -c");
  EXPECT_EQ(outcome.out, output_of("cat s?.fa"));
  EXPECT_THAT(outcome.err, testing::HasSubstr("samples s1, s2, s3 and 2 more end without a newline"));
  EXPECT_EQ(outcome.err.find("warning"), outcome.err.rfind("warning"));
  EXPECT_THAT(run("slpack decompress x.slp -C out").err, testing::Not(testing::HasSubstr("warning")));
}

TEST_F(OutputsTest, OnlyAHeaderThatLosesItsLineIsWarnedOf) {
  folder.write("open", ">r\nACGT");
  folder.write("closed", ">r\nACGT\n");
  folder.write("mac", ">r\rACGT\r");
  folder.write("cut", ">r\r\nACGT\r");
  folder.write("blank", "\n>r\nACGT\n");
  folder.write("empty", "");
  folder.write("reads", "@r\nACGT\n+\nIIII\n");
  folder.write("notes", "some words");
  output_of("slpack compress -q open closed mac cut blank empty reads notes -o x.slp");
  const auto warns = [&](const std::string& samples) {
    const Outcome outcome = run("slpack decompress x.slp -fo out " + samples);
    EXPECT_EQ(outcome.status, 0);
    return outcome.err.find("without a newline") != std::string::npos;
  };
  for (const char* samples : {"open closed", "open empty closed", "open reads", "notes closed", "cut closed"})
    EXPECT_TRUE(warns(samples)) << samples;
  for (const char* samples : {"open", "closed open empty", "open blank", "mac closed", "open notes"})
    EXPECT_FALSE(warns(samples)) << samples;
}

}  // namespace
}  // namespace slpack::test
