// Any text, as a config file, gives an error that names it, or settings that print and load back.

#include "slpack/config.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "tests/fuzz/target.hpp"
#include "tests/support/error_of.hpp"

namespace slpack::test {
namespace {

/// Returns the error, or "no error".
std::string load(std::string_view text, Settings& settings) {
  static const int kFile = memfd_create("config", 0);
  static const std::string kPath = "/proc/self/fd/" + std::to_string(kFile);
  check(ftruncate(kFile, 0) == 0 && pwrite(kFile, text.data(), text.size(), 0) == std::ssize(text),
        "cannot write");
  std::string error = error_of([&] { apply_config_file(settings, kPath); });
  check(error == "no error" || error.starts_with(kPath + ": "), error.c_str());
  return error;
}

}  // namespace

void fuzz(std::string_view input) {
  Settings assigned;
  error_of([&] { apply_assignment(assigned, input); });

  Settings settings;
  if (load(input, settings) != "no error") return;
  error_of([&] { validate(settings); });
  Settings again;
  const std::string error = load(to_toml(settings), again);
  check(error == "no error", error.c_str());
  check(list_settings(again) == list_settings(settings), "the printed settings differ");
}

}  // namespace slpack::test
