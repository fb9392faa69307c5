#include "slpack/repair.hpp"

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/text.hpp"
#include "slpack/error.hpp"

namespace slpack::cli {
namespace {

class RepairCommand final : public Command {
 public:
  void declare(Flags& flags) override {
    flags.operand("ARCHIVE", archive_);
    flags.option("-o,--output", "FIXED", output_, "The repaired archive");
    flags.flag("--keep-going", options_.keep_going, "Write it even if some samples stay damaged");
  }

  ExitStatus run(Invocation& invocation) override {
    if (output_.empty()) throw Error("name the repaired archive with -o FIXED");
    invocation.will_read_archive(archive_);
    invocation.will_write_archive(output_);
    static_cast<Options&>(options_) = invocation.options();
    const RepairReport result = repair(archive_, output_, options_);
    invocation.report(
        {.samples = result.samples, .output_bytes = result.bytes},
        fmt::format("{}: OK, {}; {} of 4 KiB mended", output_, counted(result.samples, "sample"),
                    counted(result.blocks_changed, "block")));
    return ExitStatus::kSuccess;
  }

 private:
  std::string archive_;
  std::string output_;
  RepairOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_repair() { return std::make_unique<RepairCommand>(); }

}  // namespace slpack::cli
