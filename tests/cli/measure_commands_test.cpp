#include <nlohmann/json.hpp>
#include <set>

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

using MeasureCommandTest = ProgramTest;

TEST_F(MeasureCommandTest, CompareGivesRulesAndFactors) {
  folder.write("text", std::string(1024, 'a'));
  const auto table = nlohmann::json::parse(output_of("slpack compare text -m repair -m lca --json"));
  ASSERT_EQ(table["methods"].size(), 2);
  EXPECT_EQ(table["methods"][0]["rules"], 10);
  EXPECT_EQ(table["factors"]["lz77"], 11);  // 1, 1, 2, 4 ... 512 letters.
  EXPECT_EQ(table["factors"]["lzw"], 45);   // 1 + 2 + ... + 44 letters, and the rest.
}

TEST_F(MeasureCommandTest, BenchSuggestsAUsableConfigAndLeavesNoScratch) {
  folder.write("a.fa", fasta("a", 200) + fasta("b", 200));
  const auto sweep = nlohmann::json::parse(
      output_of("slpack bench a.fa --tmp . --drop-cache --json --plot sweep.svg --suggest-config best.toml"));
  EXPECT_EQ(sweep["io"], "cache_dropped");
  for (const char* key :
       {"read_latency_seconds", "reads_per_second", "batched_reads_per_second", "write_bytes_per_second"})
    EXPECT_GT(sweep["disk"][key].get<double>(), 0) << key;
  std::set<std::string> keys;
  for (const auto& measured : sweep["runs"]) keys.insert(measured["key"]);
  EXPECT_THAT(keys, testing::UnorderedElementsAre(
                        "cache.size", "cache.page_size", "grammar.tree", "grammar.schedule", "grammar.cost",
                        "cache.direct_io", "cache.read_ahead", "cache.write_behind", "budget.by_need"));
  EXPECT_THAT(folder.names(), testing::UnorderedElementsAre("a.fa", "best.toml", "sweep.svg"));
  output_of("slpack compress --config best.toml a.fa -o a.slp && slpack decompress -c a.slp | cmp - a.fa");
}

TEST_F(MeasureCommandTest, CompareDescribesTheGrammarThatCompressionBuilt) {
  output_of(
      "slpack generate haplotypes 4 --length 5000 > a.fa && slpack compress a.fa -o a.slp --stats stats");
  const auto row = nlohmann::json::parse(output_of("slpack compare a.fa -m sampled --json"))["methods"][0];
  const auto built = nlohmann::json::parse(folder.read("stats"));
  const auto exported = nlohmann::json::parse(output_of("slpack grammar stats --json a.slp"));
  for (const char* key : {"rules", "height"}) {
    EXPECT_NE(built[key], exported[key]);
    EXPECT_EQ(row[key], built[key]);
    EXPECT_EQ(row["exported"][key], exported[key]);
  }
}

TEST_F(MeasureCommandTest, BenchTimesTheUsersOwnJob) {
  const std::string text = fasta("a", 200);
  folder.write("a.fa", text);
  folder.write("list", "a.fa\n");
  const auto sweep = nlohmann::json::parse(output_of(
      "slpack bench --files-from list --tmp . --memory 64M --full --json --suggest-config best.toml"));
  EXPECT_EQ(sweep["io"], "buffered");
  EXPECT_EQ(sweep["cache_size"], 0);
  EXPECT_EQ(sweep["sample"]["memory"], 64 << 20);
  EXPECT_EQ(sweep["runs"][0]["input_bytes"], text.size());
  EXPECT_THAT(folder.read("best.toml"), testing::HasSubstr("direct_io = false"));
  EXPECT_THAT(folder.read("best.toml"), testing::HasSubstr("memory = \"64M\""));
}

TEST_F(MeasureCommandTest, BenchOpensWithTheDisk) {
  folder.write("a.fa", fasta("a", 200));
  EXPECT_THAT(output_of("slpack bench a.fa --tmp . --memory 64M --full"),
              testing::MatchesRegex("The scratch folder's disk.*random reads.*sequential writes.*"
                                    "all the input in the budget of 64M.*seconds +beside +ratio.*"));
}

TEST_F(MeasureCommandTest, BenchWritesNoFileIfEveryRunIsStopped) {
  folder.write("a.fa", fasta("a", 200));
  expect_error("slpack bench a.fa --seconds 1e-12 --plot a.svg --suggest-config best.toml > /dev/null",
               "every run was stopped");
  EXPECT_THAT(folder.names(), testing::ElementsAre("a.fa"));
  expect_error("slpack bench a.fa --seconds soon", "--seconds");
}

}  // namespace
}  // namespace slpack::test
