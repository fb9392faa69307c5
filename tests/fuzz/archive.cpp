// Any file gives a result or an Error, and what `verify` passes, no other command finds damaged.

#include "tests/fuzz/target.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/error_of.hpp"

namespace slpack::test {
namespace {

/// An archive may truly hold exabytes. Work that reports progress can be cancelled, so it is no hang.
struct Cancelled {};

void run(const Command& command, std::string_view input) {
  Sandbox box;
  box.files["a.slp"] = input;
  box.options.progress = [reports = std::make_shared<int>()](const Progress& progress) {
    if (++*reports > 40 || progress.done > (progress.unit == Progress::Unit::kBytes ? 2 * kMiB : 100'000))
      throw Cancelled();
  };
  try {
    command.run(box);
  } catch (const DamagedArchive& damage) {
    if (&command == &all_commands().front()) return;
    box.files["a.slp"] = input;
    bool is_unchecked = false;
    box.options.warning = [&](const std::string& /*warning*/) { is_unchecked = true; };
    check(error_of([&] { box.open().verify(); }) != "no error" || is_unchecked, damage.what());
  } catch (const Error&) {
    return;
  }
}

}  // namespace

void fuzz(std::string_view input) {
  // The first byte of the method's name picks the command, since running them all would be slow.
  std::size_t choice = 0;
  Sandbox box;
  box.files["a.slp"] = input;
  if (error_of([&] { choice = static_cast<std::uint8_t>(box.open().info().method[0]); }) != "no error")
    return;
  try {
    run(all_commands()[choice % all_commands().size()], input);
  } catch (const Cancelled&) {
    return;
  }
}

}  // namespace slpack::test
