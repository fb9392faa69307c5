#include "archive/repair/repair.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "archive/container/archive_stream.hpp"
#include "archive/container/parity_check.hpp"
#include "archive/lookup/archive_file.hpp"
#include "archive/repair/survey.hpp"
#include "archive/restore/decompress.hpp"
#include "io/output_format.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

/// The header that lightly damaged bytes once were, for an archive of this size.
std::optional<FileHeader> header_near(Bytes damaged, std::uint64_t size) {
  // Any two headers differ in more than twice as many bytes, or else in nothing that matters.
  constexpr int kMostFlaws = 2;
  for (unsigned version = kFormatVersion; version != 0; --version) {
    for (const FileHeader header : {FileHeader{version, 0}, FileHeader{version, size}}) {
      const ByteVector sound = encode_header(header);
      if (std::inner_product(sound.begin(), sound.end(), damaged.begin(), 0, std::plus(),
                             std::not_equal_to()) <= kMostFlaws)
        return header;
    }
  }
  return std::nullopt;
}

class Repairer {
 public:
  Repairer(Operation& operation, storage::File& damaged, std::string name)
      : operation_(operation),
        name_(std::move(name)),
        file_(damaged, operation.workspace()),
        survey_(operation, file_) {}

  /// Makes the file one that opens.
  RepairReport find_last_state() {
    const std::uint64_t size = file_.size().value_or(0);
    if (size < kHeaderSize) throw DamagedArchive(name_, "too little of it is left");
    ByteVector old_header(kHeaderSize);
    file_.read_at({}, old_header);
    const std::optional<FileHeader> stated = sound_header(old_header);
    const std::uint64_t meant = stated && stated->committed_size != 0 ? stated->committed_size : size;
    for (std::uint64_t i = survey_.ends.size(); i-- > 0;) {
      const auto [end, is_appended] = survey_.ends.get(i);
      operation_.report({survey_.ends.size() - i, survey_.ends.size(), Progress::Unit::kSteps});
      if (end.value > meant || !Container::has_trailer(file_, end)) continue;
      FileHeader header{kFormatVersion, is_appended ? end.value : 0};
      if (stated) header = {stated->version, stated->committed_size != 0 ? end.value : 0};
      if (!stated) header = header_near(old_header, end.value).value_or(header);
      file_.truncate(end.value);
      file_.write_at({}, encode_header(header));
      const Container found(file_, name_);
      // What follows a footer up to its parity block is only padding.
      const bool lost_only_parity = survey_.last_block >= end && survey_.last_block - end < kShardSize;
      return {.samples = found.total(table::kSamples, SampleExtent::kSamples),
              .fell_back = end.value < meant && !lost_only_parity};
    }
    if (!starts_as_archive(old_header) && survey_.parity_percent == 0)
      throw Error(name_, "not an slpack archive, or neither end of one is left");
    throw DamagedArchive(name_,
                         "no whole trailer is left in it, so all of its samples are lost" + beyond_parity());
  }

  /// Where a block is lost whole, it guards all the bytes anew.
  void renew_parity() {
    if (survey_.parity_percent == 0 || has_sound_parity()) return;
    const Container guarded(file_, name_);
    const Container bare(file_, name_, guarded.footer_end());
    ArchiveStream stream(file_, operation_.budget(), survey_.parity_percent, bare,
                         [this](FileOffset end, Bytes bytes) { file_.write_at(end, bytes); });
    const std::uint64_t size = stream.finish();
    file_.truncate(size);
    file_.write_at({}, encode_header({kFormatVersion, size}));
  }

  void verify() {
    OpenArchive opened(file_, name_, operation_.workspace(), operation_.threads());
    opened.container().guard([&] { archive::verify(operation_, opened); });
  }

  /// Returns their checksum.
  std::uint64_t for_each_part(const std::function<void(Bytes)>& visit) {
    constexpr std::uint64_t kPart = 256 * kKiB;
    RunningChecksum checksum;
    ByteVector bytes;
    for (FileOffset at; at.value < size(); at += bytes.size()) {
      bytes.resize(std::min(kPart, size() - at.value));
      file_.read_at(at, bytes);
      checksum.add(bytes);
      visit(bytes);
      operation_.report({at.value, size()});
    }
    return checksum.finish();
  }

  [[nodiscard]] std::uint64_t size() { return file_.size().value_or(0); }
  [[nodiscard]] std::uint64_t patches() const { return file_.patches(); }

  /// The end of a message about damage that is left.
  [[nodiscard]] std::string beyond_parity() const {
    if (survey_.parity_percent == 0) return "; no parity was found in it";
    return survey_.shards_lost == 0
               ? "; the parity for that part is lost too"
               : fmt::format("; {} blocks of 4 KiB are beyond its parity", survey_.shards_lost);
  }

 private:
  /// Throws for an archive of a later version.
  [[nodiscard]] std::optional<FileHeader> sound_header(Bytes bytes) const {
    try {
      return starts_as_archive(bytes) ? std::optional(decode_header(bytes, name_)) : std::nullopt;
    } catch (const Malformed&) {
      return std::nullopt;
    }
  }

  bool has_sound_parity() {
    const Container found(file_, name_);
    try {
      check_parity(found, operation_.budget(), operation_.options().progress);
    } catch (const Malformed&) {
      return false;
    }
    return found.parity_percent() != 0;
  }

  Operation& operation_;
  const std::string name_;
  PatchedFile file_;
  DamageSurvey survey_;
};

}  // namespace

RepairReport repair(Operation& operation, const std::string& path, const std::optional<std::string>& output,
                    bool keep_going) {
  std::unique_ptr<storage::NewFile> target;
  std::unique_ptr<storage::File> damaged = operation.files().open(path);
  const std::string name = damaged->name();
  if (output) {
    io::check_archive_name(*output);
    refuse_to_replace(operation.files(), path, *output);
    target = operation.files().create(*output, operation.options().overwrite);
  }
  damaged = seekable(operation, std::move(damaged));
  Repairer repairer(operation, *damaged, name);
  RepairReport result = repairer.find_last_state();
  repairer.renew_parity();
  result.bytes = repairer.size();
  result.blocks_changed = repairer.patches();
  if (!output && result.blocks_changed == 0 && !result.fell_back) return result;

  // A failing disk may not give the same bytes twice, so those that are written are checked against these.
  const std::uint64_t verified = output ? repairer.for_each_part([](Bytes /*part*/) {}) : 0;
  std::optional<DamagedArchive> left;
  try {
    repairer.verify();
  } catch (const DamagedArchive& damage) {
    left = damage.with(repairer.beyond_parity());
    if (!keep_going)
      throw left->with(output && result.blocks_changed != 0 ? "; --keep-going writes what could be mended"
                                                            : "");
  }
  if (!target) return result;
  if (repairer.for_each_part([&](Bytes part) { target->write(part); }) != verified)
    throw Error(name, "gave other bytes when it was read again; copy it to a sound disk first");
  target->commit(true);
  if (result.fell_back) {
    operation.alert(
        fmt::format("{}: its end is lost, so {} is as it stood at {} bytes; any sample that was added after "
                    "that is missing",
                    name, *output, result.bytes));
  }
  if (left) throw DamagedArchive(*left);
  return result;
}

}  // namespace slpack::archive
