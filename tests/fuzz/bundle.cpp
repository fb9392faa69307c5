// Any bytes, as a tar or zip, give an error that names them, or the same members from a file as from a pipe.
// One pass without a survey gives those too, or an error.

#include "tests/fuzz/target.hpp"
#include "tests/support/bundles.hpp"

namespace slpack::test {

void fuzz(std::string_view input) {
  const io::Bundle kind = input.starts_with("PK") ? io::Bundle::kZip : io::Bundle::kTar;
  const auto read = [&](bool is_pipe, std::uint64_t copied_bytes) {
    return members_of(input, kind, is_pipe, {.free_bytes = kMiB, .ratio = 0, .copied_bytes = copied_bytes});
  };
  const auto is_refused = [](const std::string& members) { return members.starts_with("refused: bundle: "); };
  const std::string from_file = read(false, kMiB);
  const std::string from_pipe = read(true, kMiB);
  check(is_refused(from_file) ? is_refused(from_pipe) : from_pipe == from_file, "a file and a pipe differ");
  // A survey also judges members that one pass does not open.
  if (is_refused(from_file)) {
    read(true, 0);
    return;
  }
  const std::string in_one_pass = read(true, 0);
  check(is_refused(in_one_pass) || in_one_pass == from_file, "one pass gives other members");
}

}  // namespace slpack::test
