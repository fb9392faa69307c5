// Any text, as rules to import, gives an error that names it, or an archive that verifies and exports its
// rules.

#include "tests/fuzz/target.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/error_of.hpp"

namespace slpack::test {

void fuzz(std::string_view input) {
  Sandbox box;
  box.files["rules"] = input;
  // Summing a long text is honest work, but slow.
  struct Cancelled {};
  box.options.progress = [](const Progress& progress) {
    if (progress.total > 64 * kKiB) throw Cancelled();
  };
  try {
    const std::string error = error_of([&] { import_grammar("rules", "a.slp", box.options); });
    if (error != "no error") return check(error.starts_with("rules: "), error.c_str());
    box.open().verify();
    box.files["rules"] = commands::exported(box);
    import_grammar("rules", "b.slp", box.options);
    check(box.files["b.slp"] == box.files["a.slp"], "the exported rules make another archive");
  } catch (const Cancelled&) {
    return;
  }
}

}  // namespace slpack::test
