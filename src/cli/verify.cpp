#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/text.hpp"
#include "slpack/archive.hpp"

namespace slpack::cli {
namespace {

class Verify final : public Command {
 public:
  void declare(Flags& flags) override { flags.operand("ARCHIVE", archive_); }

  ExitStatus run(Invocation& invocation) override {
    invocation.will_read_archive(archive_);
    const Archive archive(archive_, invocation.options());
    const Stats stats = archive.verify();
    invocation.report(stats,
                      fmt::format("{}: OK, {}, {} in {:.2f} s", archive_ == "-" ? "standard input" : archive_,
                                  counted(stats.samples, "sample"), human_bytes(archive.info().input_bytes),
                                  stats.seconds));
    return ExitStatus::kSuccess;
  }

 private:
  std::string archive_;
};

}  // namespace

std::unique_ptr<Command> make_verify() { return std::make_unique<Verify>(); }

}  // namespace slpack::cli
