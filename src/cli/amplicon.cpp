#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/search_flags.hpp"
#include "cli/text.hpp"
#include "slpack/archive.hpp"
#include "slpack/error.hpp"

namespace slpack::cli {
namespace {

class Amplify final : public Command {
 public:
  void declare(Flags& flags) override {
    flags.operand("ARCHIVE", archive_);
    flags.operand("FORWARD", pair_.forward, Flags::Need::kOptional);
    flags.operand("REVERSE", pair_.reverse, Flags::Need::kOptional);
    flags.option("--primers", "TABLE", request_.primer_files,
                 "More pairs: a name, a forward and a reverse primer in each row; may be repeated");
    flags.option("--mismatches", "K", mismatches_, "Allow up to K substitutions in each primer");
    flags.option("--exact-end", "N", exact_end_, "Allow none in the last N letters, at a primer's 3' end");
    flags.option("--max-length", "N", request_.max_length,
                 fmt::format("The longest product, with its primers (default {})", request_.max_length));
    flags.flag("--bed", bed_, "Print where the products are, not their letters");
    scope_.declare(flags);
  }

  ExitStatus run(Invocation& invocation) override {
    if (pair_.reverse.empty() && (!pair_.forward.empty() || request_.primer_files.empty()))
      throw Error("give both a FORWARD and a REVERSE primer, or use --primers");
    if (bed_ && scope_.wants_table()) throw Error("give only one of --bed, --by-sample and --by-record");
    if (!pair_.reverse.empty()) request_.primers = {pair_};
    request_.mismatches = as_error_count(mismatches_);
    request_.exact_end = as_error_count(exact_end_);
    invocation.will_read_archive(archive_);
    for (const std::string& path : request_.primer_files) invocation.will_read(path);
    scope_.apply(invocation, request_);
    if (bed_) {
      print_bed(invocation);
    } else if (!scope_.wants_table()) {
      print_fasta(invocation);
    }
    return Archive(archive_, invocation.options()).amplify(request_) != 0 ? ExitStatus::kSuccess
                                                                          : ExitStatus::kNo;
  }

 private:
  void print_bed(Invocation& invocation) {
    request_.on_product = [&](const Amplicon& product) {
      invocation.print(
          bed_line_of({product.sample, product.record, product.primers, product.begin, product.end,
                       product.reverse, product.forward_mismatches + product.reverse_mismatches}));
    };
  }

  void print_fasta(Invocation& invocation) {
    request_.on_product = [&](const Amplicon& product) {
      invocation.print(fmt::format(">{}@{}:{}-{} {} strand={} mismatches={},{}\n", printable(product.record),
                                   printable(product.sample), product.begin + 1, product.end,
                                   printable(product.primers), product.reverse ? '-' : '+',
                                   product.forward_mismatches, product.reverse_mismatches));
      letters_left_ = product.end - product.begin;
    };
    request_.on_letters = [&](std::string_view letters) {
      invocation.print(letters);
      letters_left_ -= letters.size();
      if (letters_left_ == 0) invocation.print("\n");
    };
  }

  std::string archive_;
  PrimerPair pair_;
  AmpliconRequest request_;
  std::uint64_t mismatches_ = 0;
  std::uint64_t exact_end_ = 0;
  bool bed_ = false;
  SearchFlags scope_;
  std::uint64_t letters_left_ = 0;
};

}  // namespace

std::unique_ptr<Command> make_amplicon() { return std::make_unique<Amplify>(); }

}  // namespace slpack::cli
