#include <algorithm>
#include <unordered_set>

#include "api/archive_impl.hpp"
#include "api/sinks.hpp"
#include "query/check_tables.hpp"
#include "query/find_samples.hpp"

namespace slpack {
namespace {

namespace key = archive::key;

void extend(std::vector<query::SampleRange>& ranges, std::uint64_t sample) {
  if (ranges.empty() || ranges.back().end != sample) ranges.push_back({sample, sample});
  ++ranges.back().end;
}

/// In the order named, each once, with neighbours joined.
std::vector<query::SampleRange> ranges_of(query::Cursor& cursor, const std::vector<std::string>& names) {
  if (names.empty()) return {{0, cursor.samples.total(key::kSamples)}};
  std::vector<query::SampleRange> ranges;
  std::unordered_set<std::uint64_t> seen;
  for (const std::uint64_t sample : query::find_samples(cursor, names)) {
    if (seen.insert(sample).second) extend(ranges, sample);
  }
  return ranges;
}

std::unique_ptr<api::OutputSink> open_sink(api::Context& context, const std::string& archive,
                                           const Destination& destination, query::Cursor& cursor,
                                           std::span<const query::SampleRange> ranges) {
  if (destination.kind == Destination::Kind::kFile) {
    api::refuse_to_replace(context.files(), archive, destination.path);
    return std::make_unique<api::FileSink>(context, destination);
  }
  auto sink = std::make_unique<api::FolderSink>(context, destination, archive);
  for (const auto& [first, end] : ranges) {
    for (std::uint64_t sample = first; sample < end; ++sample)
      sink->check(cursor.sample_at(key::kSamples, sample));
  }
  return sink;
}

Stats restore_ranges(api::Context& context, query::OpenArchive& archive,
                     std::span<const query::SampleRange> ranges, query::SampleSink& sink) {
  Stats stats{.input_bytes = archive.container().end().value};
  for (const auto& [first, end] : ranges) stats.samples += end - first;
  stats.output_bytes = query::restore(archive, ranges, sink, context.options().progress);
  return stats;
}

}  // namespace

Stats Archive::decompress(const Destination& destination, const std::vector<std::string>& samples) const {
  return impl_->in_turn([&] {
    const Stopwatch stopwatch;
    query::OpenArchive& archive = impl_->file.archive();
    const auto ranges = ranges_of(*archive.borrow(), samples);
    const auto sink = open_sink(impl_->context, impl_->path, destination, *archive.borrow(), ranges);
    Stats stats = restore_ranges(impl_->context, archive, ranges, *sink);
    sink->finish();
    stats.seconds = stopwatch.seconds();
    return stats;
  });
}

Stats Archive::verify() const {
  return impl_->in_turn([&] {
    const Stopwatch stopwatch;
    query::OpenArchive& archive = impl_->file.archive();
    query::check_tables(*archive.borrow());
    std::vector<query::SampleRange> ranges;
    archive.borrow()->for_each_sample([&](const archive::PlacedSample& sample) {
      if (sample.checksum) {
        extend(ranges, sample.index());
      } else {
        impl_->context.warn("sample " + sample.name +
                            " was made as rules and has no checksum; only its rules are checked");
      }
    });
    api::NullSink sink;
    Stats stats = restore_ranges(impl_->context, archive, ranges, sink);
    stats.seconds = stopwatch.seconds();
    return stats;
  });
}

}  // namespace slpack
