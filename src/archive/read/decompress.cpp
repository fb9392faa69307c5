#include "archive/read/decompress.hpp"

#include <fmt/format.h>

#include "archive/container/parity_check.hpp"
#include "archive/read/check_tables.hpp"
#include "archive/read/request_lists.hpp"
#include "archive/read/scattered_restore.hpp"
#include "archive/read/selection.hpp"
#include "archive/read/sinks.hpp"
#include "archive/read/triage.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

io::OutputFormat format_of(Destination::Packing packing) {
  if (packing == Destination::Packing::kNone) return io::OutputFormat::kPlain;
  return packing == Destination::Packing::kGzip ? io::OutputFormat::kGzip : io::OutputFormat::kBgzf;
}

/// Throws for what is wrong with a destination, whichever samples go there.
void check_destination(Operation& operation, const std::string& archive, const Destination& destination) {
  refuse_stdin_twice(archive, destination.sample_lists);
  if (destination.kind != Destination::Kind::kFile) return;
  refuse_to_replace(operation.files(), archive, destination.path);
  for (const std::string& list : destination.sample_lists)
    refuse_to_replace(operation.files(), list, destination.path);

  const io::FormatSuffix suffix = io::format_suffix(destination.path);
  if (destination.packing == Destination::Packing::kNone || suffix.allows(format_of(destination.packing)))
    return;
  throw Error(
      destination.path,
      fmt::format("the name says {}, but {} was asked for; drop the flag, or end the name in .gz",
                  suffix.promise, destination.packing == Destination::Packing::kGzip ? "--gzip" : "--bgzf"));
}

/// The format of the one file that the samples go to.
io::OutputFormat file_format(Operation& operation, OpenArchive& archive, const Destination& destination,
                             SampleSelection& selection) {
  const std::string& path = destination.path;
  const io::FormatSuffix suffix = io::format_suffix(path);
  if (destination.packing != Destination::Packing::kNone || suffix.text.empty())
    return format_of(destination.packing);
  if (selection.samples() != 1) return suffix.format;

  // A stored name keeps such a suffix if the input was misnamed, or compressed twice.
  const PlacedSample sample = archive.borrow()->sample_at(SampleExtent::kSamples, selection.first());
  if (sample.file_name != path.substr(path.rfind('/') + 1)) return suffix.format;
  operation.warn(fmt::format(
      "{}: sample {} was stored under this name, so it keeps its exact bytes, which may not be {}; "
      "to have them compressed, choose another name",
      path, sample.name, suffix.promise));
  return io::OutputFormat::kPlain;
}

std::unique_ptr<OutputSink> open_sink(Operation& operation, OpenArchive& archive, const std::string& path,
                                      const Destination& destination, SampleSelection& selection) {
  const bool is_file = destination.kind == Destination::Kind::kFile;
  const io::OutputFormat format =
      is_file ? file_format(operation, archive, destination, selection) : format_of(destination.packing);
  archive.drop_idle();  // Their caches may hold the memory that the encoder needs.
  if (is_file) return std::make_unique<FileSink>(operation, destination.path, format);

  auto sink = std::make_unique<FolderSink>(operation, destination, format, path);
  selection.for_each_batch([&](std::span<const SampleRange> ranges) {
    const OpenArchive::Lease cursor = archive.borrow();
    for (const auto& [first, end] : in_archive_order(ranges)) {
      for (std::uint64_t sample = first; sample < end; ++sample)
        sink->check(cursor->sample_at(SampleExtent::kSamples, sample));
    }
  });
  return sink;
}

/// Gathers the hurt samples for one line of error. Those that the line has no room for go out as warnings.
class DamageReport {
 public:
  explicit DamageReport(Operation& operation) : operation_(operation) {}

  Triage triage(OpenArchive& archive, std::span<const SampleRange> ranges) {
    Triage result = archive::triage(
        archive, ranges, [this](const std::string& name) { add(name); }, operation_.options().progress);
    if (!result.cause.empty()) cause = result.cause;
    return result;
  }

  void throw_if_damaged() const {
    if (cause.empty()) return;
    if (count_ == 0) throw Malformed(cause + "; no sample failed its checksum");
    throw Malformed(cause + "; hurt samples: " + names_ + (count_ > kMostInLine ? ", and those above" : ""));
  }

  std::string cause;

 private:
  static constexpr std::uint64_t kMostInLine = 10;

  void add(const std::string& name) {
    if (++count_ > kMostInLine) return operation_.warn("hurt sample: " + name);
    names_ += (count_ == 1 ? "" : ", ") + name;
  }

  Operation& operation_;
  std::uint64_t count_ = 0;
  std::string names_;
};

}  // namespace

Stats decompress(Operation& operation, OpenArchive& archive, const std::string& path,
                 const Destination& destination, const std::vector<std::string>& samples) {
  const Stopwatch stopwatch;
  check_destination(operation, path, destination);
  archive.drop_idle();
  SampleSelection wanted(operation.workspace());
  SampleSelection sound(operation.workspace());
  select_samples(operation, archive, samples, destination.sample_lists, wanted);
  // A stream cannot take back a sample that fails half way, so the sound ones are found first.
  DamageReport damage(operation);
  if (destination.keep_going) {
    wanted.for_each_batch([&](std::span<const SampleRange> ranges) {
      for (const SampleRange& range : damage.triage(archive, ranges).sound) sound.add(range);
    });
  }
  SampleSelection& selection = destination.keep_going ? sound : wanted;
  if (selection.samples() == 0) damage.throw_if_damaged();

  const auto sink = open_sink(operation, archive, path, destination, selection);
  Stats stats{.samples = selection.samples(), .input_bytes = archive.container().end().value};
  selection.for_each_batch([&](std::span<const SampleRange> ranges) {
    stats.output_bytes += restore_scattered(archive, ranges, *sink, operation.options().progress);
  });
  sink->finish();
  damage.throw_if_damaged();
  stats.seconds = stopwatch.seconds();
  return stats;
}

Stats verify(Operation& operation, OpenArchive& archive) {
  const Stopwatch stopwatch;
  DamageReport damage(operation);
  try {
    check_tables(*archive.borrow());
  } catch (const Malformed& fault) {
    damage.cause = fault.what();
  }
  const SampleRange all{0, archive.container().total(table::kSamples, SampleExtent::kSamples)};
  Stats stats{.samples = all.end, .input_bytes = archive.container().end().value};
  stats.output_bytes = damage.triage(archive, {&all, 1}).sound_bytes;
  damage.throw_if_damaged();
  check_parity(archive.container(), operation.budget(), operation.options().progress);
  archive.borrow()->for_each_sample([&](const Sample& sample) {
    if (sample.checksum) return;
    operation.warn("sample " + sample.name +
                   " was made as rules and has no checksum; only its rules are checked");
  });
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack::archive
