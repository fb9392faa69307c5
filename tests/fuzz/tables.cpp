// Any text, as a file of patterns, of primers or of samples, gives hits that lie in their records, or an
// Error.

#include "tests/fuzz/target.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/error_of.hpp"

namespace slpack::test {
namespace {

constexpr std::uint64_t kLongestRecord = 40;

/// What the archive holds decides how a table is read.
struct Archives : Sandbox {
  Archives() {
    files["a.fa"] = ">chr1\nACGTACGGATTACANNacgu\nCCTTAGGCATTCGATCGGAT\n";
    files["b.faa"] = ">p\nMKVLEEFPQWERTY\n";
    files["c"] = "a,b;c\tplain";
    for (const Inputs& inputs : {Inputs{{"a.fa"}}, Inputs{{"a.fa", "b.faa"}}, Inputs{{"a.fa", "c"}}}) {
      const std::string name = std::to_string(opened.size());
      compress(inputs, name, options);
      opened.push_back(open(name));
    }
  }
  std::vector<Archive> opened;
};

const auto kCheckPlace = [](const auto& hit) {
  check(hit.begin < hit.end && hit.end <= kLongestRecord, "a hit lies outside its record");
};

}  // namespace

void fuzz(std::string_view input) {
  static Archives box;
  box.files["table"] = input;
  const Archive& archive = box.opened[input.size() % box.opened.size()];
  const std::array<std::function<void()>, 3> uses = {
      [&] { archive.search({.pattern_file = "table", .on_hit = kCheckPlace}); },
      [&] { archive.amplify({.primer_files = {"table"}, .on_product = kCheckPlace}); },
      [&] { archive.search({.patterns = {"ACG"}, .on_hit = kCheckPlace, .sample_lists = {"table"}}); }};
  for (const auto& use : uses) {
    const std::string error = error_of(use);
    check(error == "no error" || error.starts_with("table: "), error.c_str());
  }
}

}  // namespace slpack::test
