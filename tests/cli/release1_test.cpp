// What scripts that were written for release 1 rely on. These lists never shrink.

#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/cli/program.hpp"

namespace slpack::test {
namespace {

class Release1Test : public ProgramTest {
 protected:
  void SetUp() override { folder.write("a.fa", fasta("r", 20)); }

  /// Each of `keys` is a path into the JSON that `script` prints.
  void expect_keys(const std::string& script, const std::string& keys) {
    const auto printed = nlohmann::json::parse(output_of(script));
    std::istringstream words(keys);
    for (std::string key; words >> key;)
      EXPECT_TRUE(printed.contains(nlohmann::json::json_pointer("/" + key))) << script << " lacks " << key;
  }
};

TEST_F(Release1Test, EveryCommandTakesItsFlags) {
  const std::string common =
      "--memory 1G -t 1 --threads 1 --tmp x --config x --set x --stats x -f --force -q --quiet -v --verbose";
  const std::string query = "--json --max-steps 1";
  const std::vector<std::pair<std::string, std::string>> commands = {
      {"compress", "-o x --output x -m x --method x --best --files-from x"},
      {"decompress", "-c --stdout -o x --output x -C x --directory x --gzip --bgzf --keep-going"},
      {"verify", ""},
      {"info", "--json"},
      {"list", "--records"},
      {"extract",
       "-r x --region-file x --bed x -s x --sample x -i --reverse-complement --mark-strand x -n 1 --length 1 "
       "-o x --output x -c --continue"},
      {"search", "--patterns x --count --forward-only --mismatches 1 --max-hits 1"},
      {"append", "--best --files-from x"},
      {"merge", "-o x --output x --best"},
      {"generate", "--seed 1 --length 1 --one-side --in-order --grammar -o x --output x"},
      {"compare", "-m x --method x --json"},
      {"grammar stats", "--json"},
      {"grammar export", "-o x --output x"},
      {"grammar import", "-o x --output x"},
      {"grammar balance", "-o x --output x --longest-path"},
      {"grammar draw", "-o x --output x --format x --depth 1 --longest-path"},
      {"query equal", query + " --engine x"},
      {"query match", query + " --engine x --at 1"},
      {"query periods", query + " --engine x"},
      {"query covers", query + " --engine x"},
      {"query subsequence", query + " --window 1"},
      {"query embeds", query + " --engine x"},
      {"query hamming", query + " --engine x"},
      {"query sparse-periods", query},
      {"bench", "--files-from x -m x --method x --full --drop-cache --json --plot x --suggest-config x"},
      {"config", ""},
  };
  // Flags are parsed before the help is printed, and an unknown one is an error.
  expect_error("slpack list --absent --help", "unknown flag");
  for (const auto& [command, flags] : commands) {
    EXPECT_THAT(output_of(fmt::format("slpack {} {} {} -h --help", command, flags, common)),
                testing::StartsWith("Usage: slpack " + command));
  }
  EXPECT_THAT(output_of("slpack -V --version"), testing::StartsWith("slpack "));
}

TEST_F(Release1Test, EveryMethodKeepsItsName) {
  output_of(
      "for method in sampled rytter rytter-dp rytter-grouped treap parallel lca repair sequitur "
      "recompression "
      "recompression-random; do slpack compress a.fa -fm $method || exit; done");
}

TEST_F(Release1Test, EveryConfigKeyTakesAValue) {
  const std::string config = R"([general]
memory = "512M"
threads = 3
tmp = "."
[budget]
index = 30
literals = 40
nodes = 30
[cache]
size = "8M"
page_size = "64K"
direct_io = true
[grammar]
tree = "treap"
schedule = "dp"
group_size = 12
subgroup_size = 4
min_shared_bytes = 32
cost = "rotations"
reuse = false
seed = 7
[parser]
kmer = 20
sampling = 16
candidates = 2
diagonals = 8
)";
  folder.write("old.toml", config);
  const std::string in_force = output_of("slpack config --config old.toml");
  std::istringstream lines(config);
  for (std::string line; std::getline(lines, line);) EXPECT_THAT(in_force, testing::HasSubstr(line));
}

TEST_F(Release1Test, JsonKeepsItsKeys) {
  expect_keys(
      "slpack compress a.fa -o a.slp --stats -",
      "samples input_bytes output_bytes factors rules height rotations nodes_created nodes_reclaimed "
      "page_reads page_writes page_hits literal_page_reads literal_page_writes sampling rounds seconds "
      "construction_seconds");
  expect_keys("slpack info a.slp --json",
              "format_version method archive_bytes input_bytes samples records bases copies literals rules "
              "depth parts settings");
  expect_keys("slpack grammar stats a.slp --json", "length rules height letters");
  expect_keys("slpack compare a.fa -m sampled --json",
              "methods/0/method methods/0/rules methods/0/height methods/0/balanced_height methods/0/bytes "
              "methods/0/seconds methods/0/peak_memory methods/0/page_faults factors/lz77 factors/lz77_32k "
              "factors/lzw");
  expect_keys("slpack query equal a.slp a.slp --json", "equal first_difference engine error_bound");
  expect_keys("slpack query match a.slp a.slp --at 0 --json", "occurs count first at engine error_bound");
  expect_keys("slpack query periods a.slp --json",
              "shortest progressions/0/first progressions/0/step progressions/0/count");
  expect_keys("slpack query subsequence a.slp AC --window 9 --json",
              "is_subsequence minimal_windows in_a_window windows bounded_minimal_windows");
  expect_keys("slpack query embeds a.slp a.slp --json", "is_subsequence engine error_bound");
  expect_keys("slpack query hamming a.slp a.slp --json", "distance engine error_bound");
  expect_keys("slpack query sparse-periods a.slp --json", "size codes total engine error_bound");
}

}  // namespace
}  // namespace slpack::test
