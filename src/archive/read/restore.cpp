#include "archive/read/restore.hpp"

#include <algorithm>
#include <deque>

#include "archive/read/file_reader.hpp"
#include "archive/read/preload.hpp"
#include "util/checksum.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

/// Looks at no sample outside the range, since its page may be damaged.
std::pair<FileOffset, FileOffset> bytes_in(Cursor& cursor, SampleRange range) {
  if (range.first == range.end) return {};
  const FileOffset begin{cursor.sample_at(SampleExtent::kSamples, range.first).before[SampleExtent::kBytes]};
  const PlacedSample last = cursor.sample_at(SampleExtent::kSamples, range.end - 1);
  return {begin, {last.before[SampleExtent::kBytes] + last.bytes}};
}

bool starts_the_archive(std::span<const SampleRange> ranges) {
  return ranges.size() == 1 && ranges[0].first == 0;
}

TextPosition plan_preload(OpenArchive& archive, std::span<const SampleRange> ranges) {
  if (starts_the_archive(ranges)) return {};
  const OpenArchive::Lease cursor = archive.borrow();
  FileReader reader(*cursor);
  std::vector<TextRange> wanted;
  try {
    for (const SampleRange& range : ranges) {
      const auto [begin, end] = bytes_in(*cursor, range);
      wanted.push_back({reader.bases_before(begin), reader.bases_before(end)});
      require(wanted.back().begin <= wanted.back().end, "the runs disagree with the layout");
    }
  } catch (const Malformed&) {
    return {};  // It is reported when the sample that it hurts has its turn.
  }
  return preload_end(*cursor, wanted);
}

constexpr std::uint64_t kWorkerMemory = FileReader::kMemory + FileReader::kMaxRead;

/// A job that decodes a large page takes many times as long as the next. With spare workers, the other
/// threads go on meanwhile. They divide the caches further, so they are only for reads that need little
/// cache.
unsigned workers_for(const OpenArchive& archive, std::span<const SampleRange> ranges) {
  constexpr std::uint64_t kPartsPerWorkers = 8;
  const std::uint64_t threads = archive.threads();
  if (threads == 1 || !starts_the_archive(ranges)) return archive.threads();
  const std::uint64_t affordable =
      archive.workspace().budget.available() / kPartsPerWorkers / (PageReader::kMemory + kWorkerMemory);
  return static_cast<unsigned>(std::clamp(affordable, threads, 2 * threads));
}

struct RestoreWorker {
  RestoreWorker(Cursor& own, storage::MemoryBudget& budget)
      : cursor(own), reader(own, budget), memory(budget, FileReader::kMaxRead, "restoring files") {}

  Cursor& cursor;
  FileReader reader;
  storage::Reservation memory;
  ByteVector bytes;
  /// The job: bytes of the files, which may span many samples.
  SampleRange range{};
  bool starts_range = false;
  FileOffset from;
  std::uint64_t size = 0;
};

class Restorer {
 public:
  /// The base text is preloaded up to `preloaded`.
  Restorer(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink,
           TextPosition preloaded)
      : ranges_(ranges),
        sink_(sink),
        threads_(archive.threads()),
        preloaded_(preloaded),
        readers_(archive.container(), archive.workspace(),
                 {workers_for(archive, ranges), archive.workspace().budget.available() / 2, kWorkerMemory}) {
    for (unsigned i = 0; i < readers_.size(); ++i)
      workers_.emplace_back(readers_[i], archive.workspace().budget);
    for (const SampleRange& range : ranges) {
      const auto [begin, end] = bytes_in(readers_[0], range);
      total_ += end - begin;
    }
  }

  std::uint64_t run(const std::function<void(const Progress&)>& progress) {
    const auto report = [&] {
      if (progress) progress({done_, total_});
    };
    // The workers have yet to allocate the buffers that they drew for.
    static_assert(kPreloadMemory <= FileReader::kMaxRead);
    preload(readers_, Alphabet::kBases, preloaded_, report);

    const auto decode = [this](unsigned number) {
      RestoreWorker& worker = workers_[number];
      if (worker.bytes.size() < worker.size) worker.bytes.resize(worker.size);
      if (worker.size != 0) worker.reader.read(worker.from, MutableBytes(worker.bytes).first(worker.size));
    };
    const auto deliver = [&](unsigned number) {
      keep(workers_[number]);
      hand_over(workers_[number]);
      done_ += workers_[number].size;
      report();
    };
    const auto slots =
        static_cast<unsigned>(std::min<std::uint64_t>(workers_.size(), 1 + total_ / FileReader::kMaxRead));
    run_pipeline(PipelineSize{std::min(threads_, slots), slots},
                 [this](unsigned number) { return take(workers_[number]); },
                 {{Stage::Order::kParallel, decode}, {Stage::Order::kInTurn, deliver}});
    return done_;
  }

 private:
  bool take(RestoreWorker& worker) {
    worker.starts_range = next_ == range_end_;
    if (worker.starts_range) {
      if (ranges_taken_ == ranges_.size()) return false;
      std::tie(next_, range_end_) = bytes_in(worker.cursor, ranges_[ranges_taken_++]);
    }
    worker.range = ranges_[ranges_taken_ - 1];
    worker.from = next_;
    worker.size = std::min(FileReader::kMaxRead, range_end_ - next_);
    next_ += worker.size;
    return true;
  }

  void keep(const RestoreWorker& worker) {
    if (worker.size == 0) return;
    for (const Alphabet alphabet : symbols::kAlphabets) {
      const FileReader::Decoded& decoded = worker.reader.decoded(alphabet);
      if (decoded.worth_keeping) readers_.kept(alphabet).add(decoded.block);
    }
  }

  /// Cuts a job's bytes at the ends of samples.
  void hand_over(RestoreWorker& worker) {
    if (worker.starts_range) next_sample_ = worker.range.first;
    for (Bytes rest = Bytes(worker.bytes).first(worker.size);;) {
      if (!sample_) {
        if (next_sample_ == worker.range.end) return;
        sample_ = worker.cursor.sample_at(SampleExtent::kSamples, next_sample_++);
        sample_left_ = sample_->bytes;
        sink_.begin(*sample_);
      }
      const Bytes part = rest.first(std::min(rest.size(), sample_left_));
      rest = rest.subspan(part.size());
      sample_left_ -= part.size();
      checksum_.add(part);
      if (sample_left_ == 0) {
        const std::uint64_t sum = checksum_.finish();
        if (sum != sample_->checksum.value_or(sum))
          throw Malformed("sample " + sample_->name + " fails its checksum");
      }
      sink_.write(part);
      if (sample_left_ != 0) return;
      sink_.end();
      sample_.reset();
    }
  }

  std::span<const SampleRange> ranges_;
  SampleSink& sink_;
  unsigned threads_;
  TextPosition preloaded_;
  Readers readers_;
  std::deque<RestoreWorker> workers_;
  std::uint64_t total_ = 0;

  // For taking jobs.
  std::size_t ranges_taken_ = 0;
  FileOffset next_;
  FileOffset range_end_;

  // For delivering them.
  std::uint64_t next_sample_ = 0;
  std::optional<PlacedSample> sample_;
  std::uint64_t sample_left_ = 0;
  RunningChecksum checksum_;
  std::uint64_t done_ = 0;
};

}  // namespace

void extend(std::vector<SampleRange>& ranges, SampleRange range) {
  if (range.first == range.end) return;
  if (ranges.empty() || ranges.back().end != range.first) ranges.push_back(range);
  ranges.back().end = range.end;
}

std::uint64_t restore(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink,
                      const std::function<void(const Progress&)>& progress) {
  const TextPosition preloaded = plan_preload(archive, ranges);
  archive.drop_idle();
  return Restorer(archive, ranges, sink, preloaded).run(progress);
}

}  // namespace slpack::archive
