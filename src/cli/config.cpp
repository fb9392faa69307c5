#include "slpack/config.hpp"

#include "cli/command.hpp"

namespace slpack::cli {
namespace {

class Config final : public Command {
 public:
  void declare(Flags& /*flags*/) override {}

  ExitStatus run(Context& context) override {
    context.print(to_toml(context.options().settings));
    return ExitStatus::kSuccess;
  }
};

}  // namespace

std::unique_ptr<Command> make_config() { return std::make_unique<Config>(); }

}  // namespace slpack::cli
