#include "archive/restore/restore.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <exception>

#include "archive/read/file_reader.hpp"
#include "archive/read/preload.hpp"
#include "util/checksum.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

TextPosition plan_preload(Cursor& cursor, std::span<const SampleRange> ranges) {
  if (ranges.size() == 1 && ranges[0].first == 0) return {};
  FileReader reader(cursor);
  std::vector<TextRange> wanted;
  try {
    for (const SampleRange& range : ranges) {
      const auto [begin, end] = bytes_in(cursor, range);
      wanted.push_back({reader.bases_before(begin), reader.bases_before(end)});
      require(wanted.back().begin <= wanted.back().end, "the runs disagree with the layout");
    }
  } catch (const Malformed&) {
    return {};  // It is reported when the sample that it hurts has its turn.
  }
  return preload_end(cursor, wanted);
}

struct CheckedSample : OpenSample {
  explicit CheckedSample(PlacedSample sample) : OpenSample{std::move(sample)} {}

  RunningChecksum sum;
  /// Why one of its parts failed. It is thrown once all that comes before that part is delivered.
  std::exception_ptr fault;
};

/// Consecutive bytes of the files. It begins and ends with a sample, unless that is longer than a job.
struct RestoreJob {
  static constexpr std::uint64_t kMemory = FileReader::kMemory + FileReader::kMaxRead;
  static constexpr unsigned kMostSamples = 128;

  explicit RestoreJob(Cursor& own) : cursor(own), reader(own) {}

  /// Visits its parts, each with its sample, for as long as that returns true.
  template <typename Visit>
  void for_each_part(const Visit& visit) const {
    Bytes rest = Bytes(bytes).first(size);
    std::uint64_t at = begin;
    for (const auto& sample : samples) {
      const Bytes part = rest.first(std::min(rest.size(), sample->bytes - at));
      if (!visit(SamplePart{*sample, std::exchange(at, 0), part}, *sample)) return;
      rest = rest.subspan(part.size());
    }
  }

  Cursor& cursor;
  FileReader reader;
  ByteVector bytes;
  std::vector<std::shared_ptr<CheckedSample>> samples;
  /// In the first sample.
  std::uint64_t begin = 0;
  std::uint64_t size = 0;
  /// The sample whose part failed here, if any.
  const CheckedSample* failed = nullptr;
  /// For the text that is worth keeping, by alphabet.
  std::array<KeptText::Room, symbols::kAlphabets.size()> rooms;
};

class Restorer {
 public:
  Restorer(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink)
      : ranges_(ranges),
        sink_(sink),
        threads_(archive.threads()),
        // A job that decodes a large page takes many times as long as the next. With spare slots, the other
        // threads go on meanwhile.
        readers_(archive.container(), archive.workspace(),
                 {std::min(slots_for(threads_), sink.most_open()), archive.workspace().budget.available() / 3,
                  RestoreJob::kMemory}),
        memory_(archive.workspace().budget, readers_.size() * RestoreJob::kMemory, "restoring files") {
    for (const SampleRange& range : ranges) {
      const auto [begin, end] = bytes_in(readers_[0], range);
      total_ += end - begin;
    }
    while (jobs_.size() < std::min<std::uint64_t>(readers_.size(), 1 + total_ / FileReader::kMaxRead))
      jobs_.emplace_back(readers_[static_cast<unsigned>(jobs_.size())]);
  }

  std::uint64_t run(const std::function<void(const Progress&)>& progress) {
    const auto report = [&] {
      if (progress) progress({done_, total_});
    };
    // The jobs have yet to allocate the buffers that are reserved for them.
    static_assert(kPreloadMemory <= FileReader::kMaxRead);
    preload(readers_, Alphabet::kBases, plan_preload(readers_[0], ranges_), report);

    const auto keep = [this](unsigned slot) {
      for (const KeptText::Room& room : jobs_[slot].rooms) room.fill();
    };
    const auto publish = [&](unsigned slot) {
      for (const Alphabet alphabet : symbols::kAlphabets)
        readers_.kept(alphabet).publish(jobs_[slot].rooms[symbols::index_of(alphabet)]);
      done_ += jobs_[slot].size;
      report();
    };
    const auto slots = static_cast<unsigned>(jobs_.size());
    run_pipeline(PipelineSize{std::min(threads_, slots), slots},
                 [this](unsigned slot) { return take(jobs_[slot]); },
                 {{Stage::Order::kParallel, [this](unsigned slot) { decode(jobs_[slot]); }},
                  {.order = Stage::Order::kParallel,
                   .run = [this](unsigned slot) { prepare(jobs_[slot]); },
                   .follows_on = [this](unsigned slot) { return jobs_[slot].begin != 0; }},
                  {Stage::Order::kInTurn, [this](unsigned slot) { deliver(jobs_[slot]); }},
                  {Stage::Order::kParallel, keep},
                  {Stage::Order::kInTurn, publish}});
    return done_;
  }

 private:
  bool take(RestoreJob& job) {
    for (; !next_ && range_.first == range_.end && !ranges_.empty(); ranges_ = ranges_.subspan(1))
      range_ = ranges_.front();
    job.samples.clear();
    job.begin = taken_;
    job.size = 0;
    const auto most = std::min<std::size_t>(RestoreJob::kMostSamples, sink_.most_open() / jobs_.size());
    while (job.samples.size() < most && (next_ || range_.first != range_.end)) {
      if (!next_)
        next_ = std::make_shared<CheckedSample>(job.cursor.sample_at(SampleExtent::kSamples, range_.first++));
      const std::uint64_t size = std::min(next_->bytes - taken_, FileReader::kMaxRead);
      if (job.size + size > FileReader::kMaxRead) break;
      job.samples.push_back(next_);
      job.size += size;
      if ((taken_ += size) != next_->bytes) break;
      next_.reset();
      taken_ = 0;
    }
    return !job.samples.empty();
  }

  static void decode(RestoreJob& job) {
    if (job.size == 0) return;
    if (job.bytes.size() < job.size) {
      job.bytes.reserve(FileReader::kMaxRead);
      job.bytes.resize(job.size);
    }
    job.reader.read(FileOffset{job.samples.front()->before[SampleExtent::kBytes] + job.begin},
                    MutableBytes(job.bytes).first(job.size));
  }

  void prepare(RestoreJob& job) {
    job.for_each_part([&](const SamplePart& part, CheckedSample& sample) {
      try {
        sample.sum.add(part.bytes);
        if (part.is_last() && sample.checksum && *sample.checksum != sample.sum.finish())
          throw Malformed("sample " + sample.name + " fails its checksum");
        if (!sample.fault) sink_.prepare(part);
      } catch (...) {
        if (!sample.fault) sample.fault = std::current_exception();
      }
      if (sample.fault) job.failed = &sample;
      return !sample.fault;
    });
  }

  void deliver(RestoreJob& job) {
    for (const Alphabet alphabet : symbols::kAlphabets) {
      const FileReader::Decoded& decoded = job.reader.decoded(alphabet);
      if (job.size != 0 && decoded.worth_keeping)
        job.rooms[symbols::index_of(alphabet)] = readers_.kept(alphabet).make_room(decoded.block);
    }
    job.for_each_part([&](const SamplePart& part, const CheckedSample& sample) {
      if (&sample == job.failed) std::rethrow_exception(sample.fault);
      sink_.deliver(part);
      return true;
    });
  }

  /// Those after `range_`, once jobs are being taken.
  std::span<const SampleRange> ranges_;
  SampleSink& sink_;
  unsigned threads_;
  Readers readers_;
  storage::Reservation memory_;
  std::deque<RestoreJob> jobs_;
  std::uint64_t total_ = 0;
  std::uint64_t done_ = 0;

  /// The next job begins so many bytes into `next_`, or without one, at the start of `range_`.
  std::uint64_t taken_ = 0;
  std::shared_ptr<CheckedSample> next_;
  SampleRange range_{};
};

}  // namespace

std::pair<FileOffset, FileOffset> bytes_in(Cursor& cursor, SampleRange range) {
  if (range.first == range.end) return {};
  const FileOffset begin{cursor.sample_at(SampleExtent::kSamples, range.first).before[SampleExtent::kBytes]};
  const PlacedSample last = cursor.sample_at(SampleExtent::kSamples, range.end - 1);
  return {begin, {last.before[SampleExtent::kBytes] + last.bytes}};
}

std::uint64_t restore(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink,
                      const std::function<void(const Progress&)>& progress) {
  return Restorer(archive, ranges, sink).run(progress);
}

}  // namespace slpack::archive
