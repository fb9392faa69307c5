#include <algorithm>
#include <unordered_set>

#include "api/archive_impl.hpp"
#include "archive/read/check_tables.hpp"
#include "archive/read/find_samples.hpp"
#include "archive/read/sinks.hpp"
#include "archive/read/triage.hpp"

namespace slpack {
namespace {

namespace key = archive::key;

/// In the order named, each once, with neighbours joined.
std::vector<query::SampleRange> ranges_of(query::Cursor& cursor, const std::vector<std::string>& names) {
  if (names.empty()) return {{0, cursor.samples.total(key::kSamples)}};
  std::vector<query::SampleRange> ranges;
  std::unordered_set<std::uint64_t> seen;
  for (const std::uint64_t sample : query::find_samples(cursor, names)) {
    if (seen.insert(sample).second) query::extend(ranges, {sample, sample + 1});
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

/// Gathers the hurt samples for one line of error. Those that the line has no room for go out as warnings.
class DamageReport {
 public:
  explicit DamageReport(api::Context& context) : context_(context) {}

  query::Triage triage(query::OpenArchive& archive, std::span<const query::SampleRange> ranges) {
    query::Triage result = query::triage(
        archive, ranges, [this](const std::string& name) { add(name); }, context_.options().progress);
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
    if (++count_ > kMostInLine) return context_.warn("hurt sample: " + name);
    names_ += (count_ == 1 ? "" : ", ") + name;
  }

  api::Context& context_;
  std::uint64_t count_ = 0;
  std::string names_;
};

}  // namespace

Stats Archive::decompress(const Destination& destination, const std::vector<std::string>& samples) const {
  return impl_->in_turn([&] {
    const Stopwatch stopwatch;
    query::OpenArchive& archive = impl_->file.archive();
    auto ranges = ranges_of(*archive.borrow(), samples);
    // A stream cannot take back a sample that fails half way, so the sound ones are found first.
    DamageReport damage(impl_->context);
    if (destination.keep_going) ranges = damage.triage(archive, ranges).sound;
    if (ranges.empty()) damage.throw_if_damaged();

    const auto sink = open_sink(impl_->context, impl_->path, destination, *archive.borrow(), ranges);
    Stats stats{.input_bytes = archive.container().end().value};
    for (const auto& [first, end] : ranges) stats.samples += end - first;
    stats.output_bytes = query::restore(archive, ranges, *sink, impl_->context.options().progress);
    sink->finish();
    damage.throw_if_damaged();
    stats.seconds = stopwatch.seconds();
    return stats;
  });
}

Stats Archive::verify() const {
  return impl_->in_turn([&] {
    const Stopwatch stopwatch;
    query::OpenArchive& archive = impl_->file.archive();
    DamageReport damage(impl_->context);
    try {
      query::check_tables(*archive.borrow());
    } catch (const Malformed& fault) {
      damage.cause = fault.what();
    }
    const auto all = ranges_of(*archive.borrow(), {});
    Stats stats{.samples = all.front().end, .input_bytes = archive.container().end().value};
    stats.output_bytes = damage.triage(archive, all).sound_bytes;
    damage.throw_if_damaged();
    archive.borrow()->for_each_sample([&](const Sample& sample) {
      if (sample.checksum) return;
      impl_->context.warn("sample " + sample.name +
                          " was made as rules and has no checksum; only its rules are checked");
    });
    stats.seconds = stopwatch.seconds();
    return stats;
  });
}

}  // namespace slpack
