#include "slpack/config.hpp"

#include "cli/command.hpp"

namespace slpack::cli {
namespace {

class Config final : public Command {
 public:
  void declare(Flags& /*flags*/) override {}

  ExitStatus run(Invocation& invocation) override {
    validate_for_compress(invocation.options().settings, invocation.options().warning);
    invocation.print(to_toml(invocation.options().settings));
    return ExitStatus::kSuccess;
  }
};

}  // namespace

std::unique_ptr<Command> make_config() { return std::make_unique<Config>(); }

}  // namespace slpack::cli
