#include <fmt/format.h>

#include <filesystem>

#include "cli/command.hpp"
#include "cli/input_flags.hpp"
#include "cli/text.hpp"
#include "slpack/archive.hpp"
#include "slpack/error.hpp"
#include "slpack/repair.hpp"

namespace slpack::cli {
namespace {

class Verify final : public Command {
 public:
  void declare(Flags& flags) override {
    flags.operand("ARCHIVE", archive_);
    flags.option("--against", "FILE...", against_,
                 "Fail unless each FILE is in the archive, with the same bytes");
    inputs_.declare(flags, "check");
  }

  ExitStatus run(Invocation& invocation) override {
    invocation.will_read_archive(archive_);
    try {
      return check(invocation);
    } catch (const Error& error) {
      const std::string advice = may_be_damage(error) ? advice_on(invocation) : "";
      if (advice.empty()) throw;
      throw Error(error.what() + advice);
    }
  }

 private:
  /// A lost header or an unreadable sector is no DamagedArchive, but its error too starts with the archive.
  [[nodiscard]] bool may_be_damage(const Error& error) const {
    return std::string_view(error.what()).starts_with(archive_ + ": ") &&
           dynamic_cast<const NotFound*>(&error) == nullptr;
  }

  /// What `repair` would do, if anything.
  [[nodiscard]] std::string advice_on(const Invocation& invocation) const {
    std::error_code ignored;
    if (archive_ == "-" || !std::filesystem::is_regular_file(archive_, ignored)) return {};
    Options quiet = invocation.options();
    quiet.warning = nullptr;
    try {
      const RepairReport result = try_repair(archive_, quiet);
      if (result.fell_back)
        return fmt::format("; 'slpack repair' would save {}", counted(result.samples, "sample"));
      return result.blocks_changed != 0 ? "; 'slpack repair' would mend it" : "";
    } catch (const Error&) {
      return {};
    }
  }

  ExitStatus check(Invocation& invocation) {
    if (against_.empty() && !inputs_.inputs.files.empty()) {
      throw Error(fmt::format("unexpected argument '{}'; to compare files, use --against",
                              inputs_.inputs.files.front()));
    }
    inputs_.inputs.files.insert(inputs_.inputs.files.begin(), against_.begin(), against_.end());
    const std::string name = archive_ == "-" ? "standard input" : archive_;
    if (!inputs_.empty()) {
      const Stats stats = verify_against(archive_, inputs_.announce(invocation), invocation.options());
      invocation.report(
          stats, fmt::format("{}: OK, and holds the {} named, {} in {:.2f} s", name,
                             counted(stats.samples, "file"), human_bytes(stats.input_bytes), stats.seconds));
      return ExitStatus::kSuccess;
    }
    const Inputs& how = inputs_.announce(invocation);
    if (how.members || !how.name.empty() || how.name_by != Inputs::NameBy::kFile)
      throw Error("--members, --name and --name-by describe the files of --against, and there are none");
    if (!how.exclude.empty()) throw Error("--exclude leaves out files of --against, and there are none");
    const Archive archive(archive_, invocation.options());
    const Stats stats = archive.verify();
    invocation.report(stats, fmt::format("{}: OK, {}, {} in {:.2f} s", name, counted(stats.samples, "sample"),
                                         human_bytes(archive.info().input_bytes), stats.seconds));
    return ExitStatus::kSuccess;
  }

  std::string archive_;
  std::vector<std::string> against_;
  InputFlags inputs_;
};

}  // namespace

std::unique_ptr<Command> make_verify() { return std::make_unique<Verify>(); }

}  // namespace slpack::cli
