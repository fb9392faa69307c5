#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/text.hpp"
#include "slpack/archive.hpp"
#include "slpack/error.hpp"

namespace slpack::cli {
namespace {

class List final : public Command {
 public:
  void declare(Flags& flags) override {
    flags.operand("ARCHIVE", archive_);
    flags.flag("--records", records_, "List sample, record and length, not sample, records and bases");
    flags.flag("--checksums", checksums_, "List sample, file name, bytes and XXH3 checksum instead");
    flags.flag("--fai", fai_, "Print a sample's index, as samtools faidx writes it");
    flags.flag("--dict", dict_, "Print a sample's dictionary with MD5 sums, as samtools dict does");
    flags.option("-s,--sample", "SAMPLE", samples_, "List only this sample");
    flags.option("--uri", "URI", uri_, "With --dict, where the sample is to be found");
  }

  ExitStatus run(Invocation& invocation) override {
    if (int{records_} + int{checksums_} + int{fai_} + int{dict_} > 1)
      throw Error("give only one of --records, --checksums, --fai and --dict");
    if (!uri_.empty() && !dict_) throw Error("--uri needs --dict");
    invocation.will_read_archive(archive_);
    const Archive archive(archive_, invocation.options());
    if (dict_) {
      archive.write_dict(only_sample(archive), uri_, [&](std::string_view text) { invocation.print(text); });
    } else if (fai_) {
      print_file(invocation, archive.open_fai(only_sample(archive)));
    } else if (samples_.empty()) {
      list_all(invocation, archive);
    } else {
      std::vector<Sample> samples;
      for (const std::string& name : samples_) samples.push_back(archive.find_sample(name));
      for (const Sample& sample : samples) list(invocation, archive, sample);
    }
    return ExitStatus::kSuccess;
  }

 private:
  [[nodiscard]] Sample only_sample(const Archive& archive) const {
    if (samples_.size() == 1) return archive.find_sample(samples_.front());
    if (const auto only = archive.look_up_sample(""); only && samples_.empty()) return *only;
    throw Error(archive_, fmt::format("{} describes one sample; name it with -s", fai_ ? "--fai" : "--dict"));
  }

  static void print_file(Invocation& invocation, const SampleFile& file) {
    constexpr std::size_t kPart = 65536;
    std::string part(kPart, '\0');
    for (std::uint64_t at = 0; at < file.size(); at += part.size())
      invocation.print(std::string_view(part.data(), file.read(at, part)));
  }

  void print(Invocation& invocation, const Sample& sample) const {
    if (checksums_) {
      return invocation.print(fmt::format("{}\t{}\t{}\t{}\n", printable(sample.name),
                                          printable(sample.file_name), sample.bytes,
                                          sample.checksum ? fmt::format("{:016x}", *sample.checksum) : "-"));
    }
    invocation.print(fmt::format("{}\t{}\t{}\n", printable(sample.name), sample.records, sample.bases));
  }
  static void print(Invocation& invocation, const Record& record) {
    invocation.print(
        fmt::format("{}\t{}\t{}\n", printable(record.sample), printable(record.name), record.length));
  }

  void list_all(Invocation& invocation, const Archive& archive) const {
    const auto print_one = [&](const auto& item) { print(invocation, item); };
    if (records_) return archive.for_each_record(print_one);
    archive.for_each_sample(print_one);
  }

  void list(Invocation& invocation, const Archive& archive, const Sample& sample) const {
    if (!records_) return print(invocation, sample);
    for (std::uint64_t i = 0; i < sample.records; ++i)
      print(invocation, archive.record_at(sample.first_record + i));
  }

  std::string archive_;
  Flags::Arguments samples_;
  std::string uri_;
  bool records_ = false;
  bool checksums_ = false;
  bool fai_ = false;
  bool dict_ = false;
};

}  // namespace

std::unique_ptr<Command> make_list() { return std::make_unique<List>(); }

}  // namespace slpack::cli
