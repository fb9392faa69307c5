#include <nlohmann/json.hpp>

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::MatchesRegex;
using testing::Not;

using UsageTest = ProgramTest;

TEST_F(UsageTest, HelpAndVersionGoToStandardOutput) {
  EXPECT_EQ(output_of("slpack --version"), "slpack " SLPACK_VERSION "\n");
  EXPECT_THAT(output_of("slpack --help"), AllOf(HasSubstr("decompress"), HasSubstr("--memory SIZE")));
  for (const char* script : {"slpack decompress -h", "slpack --help decompress", "slpack help decompress"}) {
    EXPECT_THAT(output_of(script), AllOf(HasSubstr("ARCHIVE [SAMPLE...]"), HasSubstr("-C, --directory DIR")));
  }
}

TEST_F(UsageTest, MistakesGetOneLineAndAHint) {
  expect_error("slpack", "no command given");
  expect_error("slpack compres x", "did you mean compress?");
  expect_error("slpack compress --memroy=1G x", "unknown flag --memroy; did you mean --memory?");
  expect_error("slpack -x config", "unknown flag -x");
  expect_error("slpack compress", "nothing to compress");
  expect_error("slpack compress a b", "-o ARCHIVE");
  expect_error("slpack compress a -o", "--output");
  expect_error("slpack compress a -o ''", "--output: ARCHIVE is empty");
  expect_error("slpack verify", "ARCHIVE is missing");
  expect_error("slpack info a b", "unexpected argument 'b'");
  expect_error("slpack decompress a -c -C out", "only one of");
  expect_error("slpack config --memory lots", "--memory: general.memory: 'lots' is not a size");
  expect_error("slpack config --memory 1M", "at least 40M");
  expect_error("slpack config --set cache.sise=1M", "did you mean cache.size?");
  expect_error("slpack config --set budget.index=99", "more than 100");
  expect_error("slpack config --config none.toml", "none.toml: cannot open");
  expect_error("slpack config >/dev/full", "standard output: cannot write: No space left");
  expect_error("slpack config >&-", "standard output: cannot write");
}

TEST_F(UsageTest, AnErrorLineIsSafeOnATerminal) {
  expect_error(R"(slpack config --config $'a\nb\e[2J\xff\xc2\x9b\xc0\xaf'é)",
               R"(a\x0ab\x1b[2J\xff\xc2\x9b\xc0\xafé: cannot open)");
}

TEST_F(UsageTest, AFlagBeatsAVariableWhichBeatsTheFile) {
  folder.write("my.toml", "[general]\nmemory = '2G'\nthreads = 2\ntmp = 'file'\n");
  EXPECT_THAT(output_of("SLPACK_MEMORY=3G SLPACK_THREADS=3 slpack --memory 4G config --config my.toml"),
              AllOf(HasSubstr("memory = \"4G\""), HasSubstr("threads = 3"), HasSubstr("tmp = \"file\"")));
  EXPECT_THAT(
      output_of("slpack -qt5 --set parser.kmer=16 config --set=grammar.tree=treap --set parser.kmer=18"),
      AllOf(HasSubstr("threads = 5"), HasSubstr("kmer = 18"), HasSubstr("tree = \"treap\"")));
  EXPECT_EQ(output_of("slpack config --config my.toml | slpack config --config -"),
            output_of("SLPACK_CONFIG=my.toml slpack config"));
}

struct ArchiveCommandTest : ProgramTest {
  ArchiveCommandTest() {
    folder.write("a.fa", a);
    folder.write("b.fa", b);
  }

  const std::string a = fasta("a", 2000, 1);
  const std::string b = fasta("b", 100, 2) + a;
};

TEST_F(ArchiveCommandTest, OneFileRoundTripsUnderItsDefaultNames) {
  const Outcome packed = run("slpack compress a.fa");
  EXPECT_EQ(packed.status, 0);
  EXPECT_EQ(packed.out, "");
  EXPECT_THAT(packed.err, MatchesRegex("slpack: a.fa.slp: 1 sample, 119.1 KiB -> [^\r\n]*\n"));
  EXPECT_THAT(folder.names(), ElementsAre("a.fa", "a.fa.slp", "b.fa"));

  const Outcome restored = run("mkdir out && cd out && slpack decompress ../a.fa.slp");
  EXPECT_EQ(restored.out, "");
  EXPECT_THAT(restored.err, MatchesRegex("slpack: restored 1 sample, 119.1 KiB [^\r\n]*\n"));
  EXPECT_TRUE(folder.read("out/a.fa") == a);
  EXPECT_THAT(run("slpack verify a.fa.slp").err, HasSubstr("a.fa.slp: OK, 1 sample"));
}

TEST_F(ArchiveCommandTest, SamplesGoToAStreamAFileOrAFolder) {
  folder.write("list",
               "\xef\xbb\xbf"
               "b.fa.gz\r\n");
  output_of("gzip b.fa && slpack compress a.fa --files-from list -o x.slp");
  EXPECT_TRUE(output_of("slpack decompress x.slp -c") == a + b);
  EXPECT_TRUE(output_of("slpack decompress x.slp b -o one && cat one") == b);
  output_of("slpack decompress -C new/out x.slp");
  EXPECT_THAT(folder.names("new/out"), ElementsAre("a.fa", "b.fa"));
  EXPECT_TRUE(folder.read("new/out/b.fa") == b);
  expect_error("slpack decompress x.slp -c nobody", "nobody");
}

TEST_F(ArchiveCommandTest, OddFileNamesStayFileNames) {
  output_of("cp a.fa ./-q; cp a.fa '[x,y]'; cp a.fa info; slpack compress '[x,y]' info -o '[z]' -- -q");
  output_of("slpack decompress '[z]' -C out");
  EXPECT_THAT(folder.names("out"), ElementsAre("-q", "[x,y]", "info"));
}

TEST_F(ArchiveCommandTest, PipesWorkAtBothEndsAndWaitForASlowReader) {
  const std::string large = fasta("large", 80'000);
  folder.write("large.fa", large);
  EXPECT_TRUE(
      output_of("zstd -c large.fa | slpack compress - | { sleep 0.2; cat; } | slpack decompress - -c | "
                "{ sleep 0.5; cat; }") == large);
}

TEST_F(ArchiveCommandTest, NothingIsOverwrittenWithoutForce) {
  folder.write("x.slp", "precious");
  expect_error("slpack compress a.fa -o x.slp", "x.slp: already exists");
  expect_error("slpack compress a.fa --stats x.slp", "x.slp: already exists");
  expect_error("slpack compress a.fa missing.fa -f -o x.slp", "missing.fa");
  EXPECT_EQ(folder.read("x.slp"), "precious");
  output_of("slpack compress a.fa -f -o x.slp");
  folder.write("a.fa", "edited");
  expect_error("slpack decompress x.slp", "a.fa: already exists");
  EXPECT_EQ(folder.read("a.fa"), "edited");
  output_of("slpack -f decompress x.slp");
  EXPECT_TRUE(folder.read("a.fa") == a);
}

TEST_F(ArchiveCommandTest, StatsNeverLandOnTheData) {
  expect_error("slpack compress a.fa -f --stats ./a.fa", "--stats names this file too");
  expect_error("slpack compress a.fa -f --stats ./a.fa.slp", "--stats names this file too");
  expect_error("slpack compress a.fa -o - --stats -", "standard output carries");
  EXPECT_TRUE(folder.read("a.fa") == a);
}

TEST_F(ArchiveCommandTest, BadInputLeavesNothingBehind) {
  output_of(
      "gzip -c a.fa | head -c 20000 > cut.gz; slpack compress a.fa -o x.slp; head -c 9000 x.slp > cut.slp");
  std::string damaged = folder.read("x.slp");
  damaged[damaged.size() / 2] ^= 1;
  folder.write("damaged.slp", damaged);
  expect_error("slpack compress cut.gz --stats s.json", "cut.gz: the gzip data is truncated");
  expect_error("slpack compress .", "gives the archive no name");
  expect_error("slpack compress a.fa --tmp nowhere", "nowhere");
  expect_error("slpack compress a.fa -m zip", "zip");
  expect_error("ulimit -f 8; slpack compress a.fa", "File too large");
  expect_error("slpack decompress x.slp -o /dev/full", "/dev/full: cannot write");
  expect_error("slpack info a.fa", "a.fa: ");
  expect_error("slpack verify cut.slp", "cut.slp: ");
  expect_error("slpack verify damaged.slp", "damaged.slp: damaged archive");
  expect_error("slpack decompress damaged.slp -o out.fa", "damaged.slp: damaged archive");
}

TEST_F(ArchiveCommandTest, KeepGoingRestoresWhatDamageSpared) {
  folder.write("c.txt", "plain");
  output_of("slpack compress a.fa c.txt -o x.slp");
  std::string damaged = folder.read("x.slp");
  damaged[damaged.size() / 2] ^= 1;
  folder.write("x.slp", damaged);
  expect_error("slpack verify x.slp", "hurt samples: a\n");
  const Outcome outcome = run("slpack decompress x.slp --keep-going -c");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.out, "plain");
}

TEST_F(ArchiveCommandTest, StatsAndInfoAgreeWithTheFiles) {
  const Outcome quiet = run("slpack compress -q a.fa b.fa -o x.slp --stats s.json");
  EXPECT_EQ(quiet.out + quiet.err, "");
  const std::size_t archive_bytes = folder.read("x.slp").size();
  const json stats = json::parse(folder.read("s.json"));
  EXPECT_EQ(stats.at("input_bytes"), a.size() + b.size());
  EXPECT_EQ(stats.at("output_bytes"), archive_bytes);
  for (const char* key :
       {"seconds", "factors", "rules", "height", "rotations", "nodes_created", "nodes_reclaimed",
        "page_reads", "page_writes", "scratch_bytes_read", "scratch_bytes_written", "scratch_wait_seconds"}) {
    EXPECT_TRUE(stats.at(key).is_number()) << key;
  }

  const json info = json::parse(output_of("slpack info --json x.slp"));
  EXPECT_EQ(info.at("records"), 3);
  EXPECT_EQ(info.at("bases"), 4100 * 60);
  std::size_t sum = 0;
  for (const json& part : info.at("parts")) sum += part.get<std::size_t>();
  // The last part is what the tables leave, so it is checked against the file: the footer has the trailer's
  // size.
  const std::string bytes = folder.read("x.slp");
  std::uint32_t trailer = 0;
  std::memcpy(&trailer, &bytes[bytes.size() - 8], sizeof trailer);
  EXPECT_EQ(info.at("parts").at("header_and_trailers"), 24 + trailer + 8);
  EXPECT_EQ(sum, bytes.size());
  EXPECT_THAT(output_of("slpack info x.slp"), testing::ContainsRegex("samples +2\n"));
  EXPECT_THAT(run("slpack verify -v x.slp").err,
              AllOf(HasSubstr("general.memory = 1G"), HasSubstr("samples: 2")));
}

TEST_F(ArchiveCommandTest, ATerminalGetsAProgressBarButNoArchive) {
  const Outcome shown = run_on_terminal("slpack compress a.fa");
  EXPECT_EQ(shown.status, 0);
  EXPECT_THAT(shown.out,
              MatchesRegex("\r\\[[# ]+\\] +[0-9]+% .*/s .* left.*\r +\rslpack: a.fa.slp: [^\r]*\r\n"));
  EXPECT_EQ(run_on_terminal("slpack compress -q b.fa").out, "");
  EXPECT_THAT(run_on_terminal("slpack decompress -c a.fa.slp").out,
              AllOf(HasSubstr(">a"), Not(HasSubstr("%"))));

  const Outcome refused = run_on_terminal("slpack compress - < a.fa");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.out, HasSubstr("will not write an archive to a terminal"));
}

}  // namespace
}  // namespace slpack::test
