// Text files as people save them, and names that would upset a terminal or a table.

#include <nlohmann/json.hpp>

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

struct SavedTextTest : ProgramTest {
  SavedTextTest() {
    folder.write("génome 漢.fa", ">gène\nGATTACACCGTAGG\n>b\nTTGACC\n");
    folder.write("plain.fa", ">c\nCCGTA\n");
    output_of("slpack compress g*.fa plain.fa -o a.slp; mkdir dé");
  }

  /// `script` reads the file "text". Its output must have `part`, and be the same however that is saved.
  void expect_one_result(const std::string& text, const std::string& script, const std::string& part) {
    folder.write("clean", text);
    const std::string expected = output_of("cp clean text; " + script);
    EXPECT_THAT(expected, testing::HasSubstr(part));
    const std::string with_mark = R"({ printf '\xef\xbb\xbf'; cat; })";
    const std::string crlf = R"(sed 's/$/\r/')";
    for (const std::string& save :
         {with_mark, crlf, std::string(R"(tr '\n' '\r')"), std::string(R"(sed 's/$/ \t/')"),
          std::string("{ echo; sed G; }"), std::string("head -c -1"),
          crlf + " | " + with_mark + " | iconv -f UTF-8 -t UTF-16LE",
          with_mark + " | iconv -f UTF-8 -t UTF-16BE", std::string("iconv -f UTF-8 -t UTF-16LE")}) {
      EXPECT_EQ(output_of(fmt::format("cat clean | {} >text; {}", save, script)), expected) << save;
    }
    expect_error("iconv -f UTF-8 -t UTF-32 clean >text; " + script, "text: is in UTF-32");
  }
};

TEST_F(SavedTextTest, Configs) {
  expect_one_result("[general]\ntmp = 'dé' # où\n[cache]\nsize = '2M'\n", "slpack config --config text",
                    "tmp = \"dé\"");
  expect_error("echo '[général]' | slpack config --config -", "line 1: Error while parsing table header");
}

TEST_F(SavedTextTest, FileLists) {
  expect_one_result("génome 漢.fa\nplain.fa\n",
                    "slpack compress -qf --files-from text -o b.slp && slpack list b.slp",
                    "génome 漢\t2\t20\nplain\t1\t5\n");
}

TEST_F(SavedTextTest, RegionFiles) {
  expect_one_result("gène:2-4\nc\n", "slpack extract a.slp -r text", ">gène:2-4\nATT\n>c\nCCGTA\n");
}

TEST_F(SavedTextTest, BedFiles) {
  expect_one_result("gène\t1\t4\tx\t0\t-\nc\t0\t2\n", "slpack extract a.slp --bed text",
                    ">gène:2-4/rc\nAAT\n>c:1-2\nCC\n");
}

TEST_F(SavedTextTest, PatternFiles) {
  expect_one_result("CCGTA\nGATTACA\n", "slpack search a.slp --count --patterns text",
                    "CCGTA\t2\nGATTACA\t1\n");
  expect_one_result(">é\nCCG\nTA\n>f\nTTGA\n", "slpack search a.slp --count --patterns text", "é\t2\nf\t1\n");
}

TEST_F(SavedTextTest, Rules) {
  expect_one_result("X = 'a' 'b' # é\nS = X ^ 2\n",
                    "slpack grammar import -qf text -o b.slp && slpack decompress b.slp -c", "abab");
}

TEST_F(SavedTextTest, FastaInUtf16ComesBackExactWithAWarning) {
  const Outcome outcome =
      run("iconv -f UTF-8 -t UTF-16 g*.fa >w.fa && slpack compress w.fa && slpack decompress w.fa.slp -c | "
          "cmp - w.fa");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, testing::HasSubstr(
                               "warning: w.fa: is in UTF-16, so it is stored exactly but not read as FASTA"));
}

using ControlCharactersTest = ProgramTest;

TEST_F(ControlCharactersTest, InNamesTheyReachNoTerminalAndBreakNoTable) {
  const std::string name = "a\tb\nc\x1b[2J\xc2\x9b.fa";
  const std::string text = ">r\x1b]0;x\x07\xff\nGATT" + std::string(96, 'A') + "\n";
  folder.write("in/" + name, text);
  output_of("slpack compress in/* -o a.slp && slpack decompress a.slp -C out");
  EXPECT_EQ(folder.read("out/" + name), text);

  const std::string sample = R"(a\x09b\x0ac\x1b[2J\xc2\x9b)";
  const std::string record = R"(r\x1b]0;x\x07\xff)";
  EXPECT_EQ(output_of("slpack list a.slp"), sample + "\t1\t100\n");
  EXPECT_EQ(output_of("slpack list --records a.slp"), sample + "\t" + record + "\t100\n");
  EXPECT_EQ(output_of(R"(printf '>p\e\nGATT\n' | slpack search a.slp --patterns -)"),
            record + "\t0\t4\tp\\x1b\t0\t+\t" + sample + "\n");
  expect_error("slpack decompress a.slp -C out", sample);
  expect_error("slpack append a.slp in/*", sample);
  expect_error(R"(slpack extract a.slp $'r\e]0;x')", "did you mean " + record);
}

TEST_F(ControlCharactersTest, InATrailerTheyReachNoTerminalAndBreakNoJson) {
  const std::string archive = " '" SLPACK_SOURCE_DIR "/tests/fuzz/inputs/archive/control-characters.slp'";
  const std::string shown = output_of("slpack info --json" + archive);
  EXPECT_EQ(nlohmann::json::parse(shown).at("method"), "\x1b[2J\"\x7f\xef\xbf\xbd");
  EXPECT_EQ(nlohmann::json::parse(shown).at("settings").at("k\n"), "\t\xc2\x9b");
  EXPECT_THAT(shown + output_of("slpack info" + archive), testing::MatchesRegex("[ -~\n]*"));
}

}  // namespace
}  // namespace slpack::test
