#include "cli/command.hpp"
#include "slpack/archive.hpp"
#include "slpack/error.hpp"

namespace slpack::cli {
namespace {

class Extract final : public Command {
 public:
  void declare(Flags& flags) override {
    flags.operand("ARCHIVE", archive_);
    flags.operand("REGION", request_.regions);
    flags.option("-r,--region-file", "FILE", request_.region_files, "Regions, one a line; may be repeated");
    flags.option("--bed", "FILE", request_.bed_files, "Intervals as BED, or search's hits; may be repeated");
    flags.flag("--bed-names", request_.bed_names, "Head each interval with the name in its fourth column");
    flags.flag("--split", request_.split, "Join the blocks of each BED12 line");
    flags.option("-s,--sample", "SAMPLE", request_.samples,
                 "Take each region from this sample; may be repeated");
    flags.flag("--all-samples", request_.all_samples, "Take each region from every sample");
    flags.flag("--name-samples", request_.name_samples, "Add @SAMPLE to every header");
    flags.option("--flank", "N", request_.flank, "Also write N letters on either side of each region");
    flags.flag("--circular", request_.circular,
               "Let regions and flanks run on from a record's end to its start");
    flags.flag("--full-header", request_.full_header, "Keep the description in each record's header");
    flags.flag("-i,--reverse-complement", request_.reverse_complement, "Write the other strand");
    flags.option("--mark-strand", "TYPE", marks_, "rc (default), no, sign, or custom,FORWARD,REVERSE");
    flags.option("-n,--length", "WIDTH", width_, "Letters on a line; 0 for all (default: the record's own)");
    flags.option("-o,--output", "FILE", output_, "Write to FILE, not to standard output");
    flags.flag("-c,--continue", request_.keep_going, "Go on after a region that is not found, or a bad line");
  }

  ExitStatus run(Invocation& invocation) override {
    if (request_.regions.empty() && request_.region_files.empty() && request_.bed_files.empty()) {
      throw Error("nothing to extract; name a REGION, or use -r or --bed");
    }
    if (width_ != kOwnWidth) request_.line_width = width_;
    set_marks();
    invocation.will_read_archive(archive_);
    for (const std::string& path : request_.region_files) invocation.will_read(path);
    for (const std::string& path : request_.bed_files) invocation.will_read(path);
    invocation.print_to(output_);
    const Archive archive(archive_, invocation.options());
    archive.extract(request_, [&](std::string_view text) { invocation.print(text); });
    return ExitStatus::kSuccess;
  }

 private:
  static constexpr std::uint64_t kOwnWidth = ~std::uint64_t{0};

  void set_marks() {
    constexpr std::string_view kCustom = "custom,";
    if (marks_ == "no") {
      request_.reverse_mark.clear();
    } else if (marks_ == "sign") {
      request_.forward_mark = "(+)";
      request_.reverse_mark = "(-)";
    } else if (marks_.starts_with(kCustom)) {
      const std::size_t comma = std::min(marks_.find(',', kCustom.size()), marks_.size());
      request_.forward_mark = marks_.substr(kCustom.size(), comma - kCustom.size());
      request_.reverse_mark = marks_.substr(std::min(comma + 1, marks_.size()));
    } else if (marks_ != "rc") {
      throw Error("--mark-strand", "'" + marks_ + "' is not rc, no, sign or custom,FORWARD,REVERSE");
    }
  }

  std::string archive_;
  ExtractRequest request_;
  std::string marks_ = "rc";
  std::uint64_t width_ = kOwnWidth;
  std::string output_ = "-";
};

}  // namespace

std::unique_ptr<Command> make_extract() { return std::make_unique<Extract>(); }

}  // namespace slpack::cli
