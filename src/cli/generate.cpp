#include "slpack/generate.hpp"

#include "cli/command.hpp"
#include "slpack/error.hpp"

namespace slpack::cli {
namespace {

class Generate final : public Command {
 public:
  void declare(Flags& flags) override {
    flags.operand("KIND", request_.kind);
    flags.operand("N", n_);
    flags.option("--seed", "S", request_.seed, "For random, adversarial and haplotypes (default: 1)");
    flags.option("--length", "BASES", request_.length, "Of each haplotype (default: 100000)");
    flags.flag("--one-side", one_side_, "adversarial: grow each block on the right only");
    flags.flag("--in-order", in_order_, "adversarial: do not shuffle the blocks");
    flags.flag("--grammar", as_grammar_, "Write an archive of rules, not the text");
    flags.option("-o,--output", "FILE", output_, "Write to FILE, not to standard output");
  }

  ExitStatus run(Invocation& invocation) override {
    request_.n = Flags::integer("N", n_);
    request_.both_sides = !one_side_;
    request_.shuffle = !in_order_;
    if (as_grammar_) {
      invocation.will_write_archive(output_);
      invocation.report_grammar(output_, generate_archive(request_, output_, invocation.options()));
    } else {
      invocation.print_to(output_);
      generate(request_, [&](std::string_view text) { invocation.print(text); });
    }
    return ExitStatus::kSuccess;
  }

 private:
  GenerateRequest request_;
  std::string n_;
  std::string output_ = "-";
  bool one_side_ = false;
  bool in_order_ = false;
  bool as_grammar_ = false;
};

}  // namespace

std::unique_ptr<Command> make_generate() { return std::make_unique<Generate>(); }

}  // namespace slpack::cli
