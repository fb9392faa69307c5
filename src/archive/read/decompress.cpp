#include "archive/read/decompress.hpp"

#include <algorithm>
#include <unordered_set>

#include "archive/read/check_tables.hpp"
#include "archive/read/find_samples.hpp"
#include "archive/read/sinks.hpp"
#include "archive/read/triage.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

/// In the order named, each once, with neighbours joined.
std::vector<SampleRange> ranges_of(Cursor& cursor, const std::vector<std::string>& names) {
  if (names.empty()) return {{0, cursor.samples.total(SampleExtent::kSamples)}};
  std::vector<SampleRange> ranges;
  std::unordered_set<std::uint64_t> seen;
  for (const std::uint64_t sample : find_samples(cursor, names)) {
    if (seen.insert(sample).second) extend(ranges, {sample, sample + 1});
  }
  return ranges;
}

std::unique_ptr<OutputSink> open_sink(Operation& operation, const std::string& archive,
                                      const Destination& destination, Cursor& cursor,
                                      std::span<const SampleRange> ranges) {
  if (destination.kind == Destination::Kind::kFile) {
    refuse_to_replace(operation.files(), archive, destination.path);
    return std::make_unique<FileSink>(operation, destination);
  }
  auto sink = std::make_unique<FolderSink>(operation, destination, archive);
  for (const auto& [first, end] : ranges) {
    for (std::uint64_t sample = first; sample < end; ++sample)
      sink->check(cursor.sample_at(SampleExtent::kSamples, sample));
  }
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
  auto ranges = ranges_of(*archive.borrow(), samples);
  // A stream cannot take back a sample that fails half way, so the sound ones are found first.
  DamageReport damage(operation);
  if (destination.keep_going) ranges = damage.triage(archive, ranges).sound;
  if (ranges.empty()) damage.throw_if_damaged();

  const auto sink = open_sink(operation, path, destination, *archive.borrow(), ranges);
  Stats stats{.input_bytes = archive.container().end().value};
  for (const auto& [first, end] : ranges) stats.samples += end - first;
  stats.output_bytes = restore(archive, ranges, *sink, operation.options().progress);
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
  const auto all = ranges_of(*archive.borrow(), {});
  Stats stats{.samples = all.front().end, .input_bytes = archive.container().end().value};
  stats.output_bytes = damage.triage(archive, all).sound_bytes;
  damage.throw_if_damaged();
  archive.borrow()->for_each_sample([&](const Sample& sample) {
    if (sample.checksum) return;
    operation.warn("sample " + sample.name +
                   " was made as rules and has no checksum; only its rules are checked");
  });
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack::archive
