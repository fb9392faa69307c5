// Any text, as a file of regions or of BED, gives letters of the archive or an error that names the file.

#include "archive/regions/region_syntax.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/error_of.hpp"

namespace slpack::test {
namespace {

struct Opened : Sandbox {
  Opened() {
    files["a.fa"] = ">chr1\nACGTNNacgu\nACGTAC\n>chr1:2\nGG\n>x@y\nTT\n>track\nAC\n>same\nA\n>empty\n";
    files["b.fa"] = ">same\nCCCC\n>{c}\nAT\n";
    files["c"] = "tacga";
    compress({{"a.fa", "b.fa", "c"}}, "a.slp", options);
    archive.emplace(open());
  }
  std::optional<Archive> archive;
};

}  // namespace

void fuzz(std::string_view input) {
  static Opened box;
  const std::optional<archive::Interval> range = archive::parse_range(input);
  check(!range || range->begin <= range->end, "a range runs backwards");

  box.files["list"] = input;
  for (ExtractRequest request : {ExtractRequest{.region_file = "list"}, ExtractRequest{.bed_file = "list"}}) {
    request.keep_going = input.size() % 2 == 0;
    request.sample = std::array{"", "", "b", "c"}.at(input.size() / 2 % 4);
    request.all_samples = input.size() / 2 % 4 == 1;
    request.full_header = input.size() % 3 == 0;
    request.split = request.bed_names = !request.bed_file.empty() && input.size() % 5 != 0;
    request.circular = input.size() % 7 < 3;
    request.flank = input.size() % 11 / 2;
    request.name_samples = input.size() % 13 == 0;
    std::string out;
    const std::string error =
        error_of([&] { box.archive->extract(request, [&](std::string_view part) { out += part; }); });
    check(error == "no error" || error.starts_with("list: ") || error.ends_with("has no other strand"),
          error.c_str());
    for (std::string_view rest = out; !rest.empty();) {
      rest.remove_prefix(std::min(rest.find_first_not_of("ACGTNacgtu\n"), rest.size()));
      check(rest.empty() || rest.starts_with('>'), "a region has letters that the archive lacks");
      rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
    }
  }
}

}  // namespace slpack::test
