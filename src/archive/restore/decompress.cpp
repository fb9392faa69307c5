#include "archive/restore/decompress.hpp"

#include <fmt/format.h>

#include "archive/container/parity_check.hpp"
#include "archive/lookup/request_lists.hpp"
#include "archive/restore/check_tables.hpp"
#include "archive/restore/scattered_restore.hpp"
#include "archive/restore/selection.hpp"
#include "archive/restore/sinks.hpp"
#include "archive/restore/triage.hpp"
#include "slpack/error.hpp"
#include "util/pipeline.hpp"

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

void check_paths(OpenArchive& archive, SampleSelection& selection, const FolderSink& sink) {
  selection.for_each_batch([&](std::span<const SampleRange> ranges) {
    const OpenArchive::Lease cursor = archive.borrow();
    for (const auto& [first, end] : in_archive_order(ranges)) {
      for (std::uint64_t sample = first; sample < end; ++sample)
        sink.check(cursor->sample_at(SampleExtent::kSamples, sample));
    }
  });
}

/// Runs `work`, and adds the times to its Stats. All time under the pool's lock counts as in turn.
template <typename Work>
Stats timed(Operation& operation, const Work& work) {
  const storage::BufferPool& pool = operation.workspace().pool;
  const double locked_before = pool.seconds_locked();
  const SpanMeter meter;
  Stats stats = work();
  stats.seconds = meter.seconds();
  stats.work_seconds = meter.all();
  stats.span_seconds = std::min(stats.work_seconds, meter.span() + pool.seconds_locked() - locked_before);
  return stats;
}

Stats restore_to(Operation& operation, OpenArchive& archive, const std::string& path,
                 const Destination& destination, const std::vector<std::string>& samples) {
  check_destination(operation, path, destination);
  SampleSelection wanted(operation.workspace());
  SampleSelection sound(operation.workspace());
  select_samples(operation, archive, samples, destination.sample_lists, wanted);
  // A stream cannot take back a sample that fails half way, so the sound ones are found first.
  Triage triage(operation, archive, [&](SampleRange range) { sound.add(range); });
  if (destination.keep_going) {
    wanted.for_each_batch([&](std::span<const SampleRange> ranges) {
      for (const SampleRange& range : ranges) triage.check(range);
    });
  }
  SampleSelection& selection = destination.keep_going ? sound : wanted;
  if (selection.samples() == 0) triage.throw_if_damaged();

  Stats stats{.samples = selection.samples(), .input_bytes = archive.container().end().value};
  const auto fill = [&](auto& sink) {
    selection.for_each_batch([&](std::span<const SampleRange> ranges) {
      stats.output_bytes += restore_scattered(archive, ranges, sink, operation.options().progress);
    });
    sink.finish();
  };
  if (destination.kind == Destination::Kind::kFile) {
    FileSink sink(operation, destination.path, file_format(operation, archive, destination, selection));
    fill(sink);
  } else {
    FolderSink sink(operation, destination, format_of(destination.packing), path);
    check_paths(archive, selection, sink);
    fill(sink);
  }
  triage.throw_if_damaged();
  return stats;
}

Stats check_all(Operation& operation, OpenArchive& archive) {
  const std::uint64_t samples = archive.container().total(table::kSamples, SampleExtent::kSamples);
  Triage triage(operation, archive, [](SampleRange /*sound*/) {});
  triage.check({0, samples});
  triage.attempt([&] { check_tables(archive); });
  triage.throw_if_damaged();
  check_parity(archive.container(), operation.budget(), operation.options().progress);
  archive.borrow()->for_each_sample([&](const Sample& sample) {
    if (sample.checksum) return;
    operation.warn("sample " + sample.name +
                   " was made as rules and has no checksum; only its rules are checked");
  });
  return {.samples = samples,
          .input_bytes = archive.container().end().value,
          .output_bytes = triage.decoded_bytes()};
}

}  // namespace

Stats decompress(Operation& operation, OpenArchive& archive, const std::string& path,
                 const Destination& destination, const std::vector<std::string>& samples) {
  return timed(operation, [&] { return restore_to(operation, archive, path, destination, samples); });
}

Stats verify(Operation& operation, OpenArchive& archive) {
  return timed(operation, [&] { return check_all(operation, archive); });
}

}  // namespace slpack::archive
