// What scripts that were written for release 1 rely on. These lists never shrink. Its flags and config
// keys are in tests/golden/v1.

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

TEST_F(Release1Test, EveryMethodKeepsItsName) {
  output_of(
      "for method in sampled rytter rytter-dp rytter-grouped treap parallel lca repair sequitur "
      "recompression "
      "recompression-random; do slpack compress a.fa -fm $method || exit; done");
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
