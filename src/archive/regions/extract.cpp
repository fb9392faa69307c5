#include "archive/regions/extract.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "archive/lookup/request_lists.hpp"
#include "archive/regions/region_list.hpp"
#include "slpack/error.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

using Write = std::function<void(std::string_view)>;

/// Writes regions as `samtools faidx` does. Short ones are read on several threads, a batch at a time; a long
/// one streams out when its turn comes.
class Extractor {
 public:
  Extractor(Operation& operation, OpenArchive& archive, const ExtractRequest& request, const Write& write)
      : operation_(operation), request_(request), write_(write) {
    const auto add_worker = [&] { workers_.emplace_back(archive.borrow(), operation.budget()); };
    add_worker();
    const bool has_many = !request.region_file.empty() || !request.bed_file.empty() ||
                          !request.region_files.empty() || !request.bed_files.empty() ||
                          request.all_samples || request.regions.size() + request.samples.size() > kBatch;
    // More threads would mostly wait for the same pages.
    const unsigned threads = has_many ? std::min(archive.threads(), 4U) : 1;
    while (workers_.size() < threads && operation.budget().available() > 64 * kMiB) add_worker();
    if (workers_.size() > 1) own_cursor_.emplace(archive.borrow());
    list_.emplace(operation, own_cursor_ ? **own_cursor_ : *workers_[0].cursor, archive.names(), request);
  }

  void run() {
    run_pipeline(static_cast<unsigned>(workers_.size()),
                 [this](unsigned worker) { return take(workers_[worker]); },
                 {{Stage::Order::kParallel, [this](unsigned worker) { read_short(workers_[worker]); }},
                  {Stage::Order::kInTurn, [this](unsigned worker) { deliver(workers_[worker]); }}});
    for (const std::string& summary : list_->summaries()) operation_.warn(summary);
  }

 private:
  /// A batch has this many regions at first. Later ones have more if they fit the same room, since threads
  /// would wait for each other for as long as tiny regions take.
  static constexpr std::size_t kBatch = 16;
  static constexpr std::size_t kLargestBatch = 256;
  static constexpr std::uint64_t kShort = 16 * kKiB;

  struct RegionWorker {
    RegionWorker(OpenArchive::Lease lease, storage::MemoryBudget& budget)
        : cursor(std::move(lease)), memory(budget, 2 * kMiB, "reading regions"), letters(*cursor) {}

    OpenArchive::Lease cursor;
    storage::Reservation memory;
    LetterReader letters;
    /// Only the last may be long.
    std::vector<WantedRegion> batch;
    std::string text;
    /// What went wrong with the region after the batch. It is thrown once those before it are written.
    std::exception_ptr fault;
  };

  static std::uint64_t size_of(const WantedRegion& wanted) {
    return wanted.label.size() + wanted.description.size() + wanted.warning.size() +
           wanted.blocks.size() * sizeof(Interval) + wanted.letters();
  }
  static bool is_long(const WantedRegion& wanted) { return size_of(wanted) > kShort; }

  bool take(RegionWorker& worker) {
    worker.batch.clear();
    const std::size_t most = std::clamp(batches_++, kBatch, kLargestBatch);
    std::uint64_t size = 0;
    try {
      while (!has_failed_ && worker.batch.size() < most && size <= (kBatch - 1) * kShort &&
             (worker.batch.empty() || !is_long(worker.batch.back()))) {
        std::optional<WantedRegion> wanted = list_->next();
        if (!wanted) break;
        size += size_of(*wanted);
        worker.batch.push_back(*std::move(wanted));
      }
    } catch (const Error&) {
      worker.fault = std::current_exception();
      has_failed_ = true;
    }
    return !worker.batch.empty() || worker.fault;
  }

  void read_short(RegionWorker& worker) const {
    worker.text.clear();
    for (const WantedRegion& wanted : worker.batch) {
      if (!is_long(wanted))
        format(wanted, worker.letters, [&](std::string_view text) { worker.text += text; });
    }
  }

  void deliver(RegionWorker& worker) const {
    for (const WantedRegion& wanted : worker.batch) {
      if (!wanted.warning.empty()) operation_.warn(wanted.warning);
    }
    write_(worker.text);
    if (!worker.batch.empty() && is_long(worker.batch.back()))
      format(worker.batch.back(), worker.letters, write_);
    if (worker.fault) std::rethrow_exception(worker.fault);
  }

  static void read_letters(const WantedRegion& wanted, Region region, LetterReader& reader,
                           const Write& write) {
    if (wanted.blocks.empty()) reader.read(region, wanted.reverse, write);
    for (std::size_t i = 0; i < wanted.blocks.size(); ++i) {
      const Interval& block = wanted.blocks[wanted.reverse ? wanted.blocks.size() - 1 - i : i];
      region.begin = block.begin;
      region.end = block.end;
      reader.read(region, wanted.reverse, write);
    }
  }

  void format(const WantedRegion& wanted, LetterReader& reader, const Write& write) const {
    if (wanted.is_passed_over) return;
    if (wanted.region && !has_records(wanted.region->record)) {
      read_letters(wanted, *wanted.region, reader, write);
      return;
    }
    write(fmt::format(">{}{}{}\n", wanted.label,
                      wanted.reverse ? request_.reverse_mark : request_.forward_mark, wanted.description));
    if (!wanted.region) return;
    std::uint64_t width = request_.line_width.value_or(wanted.region->record.line_width);
    if (width == 0) width = wanted.letters();
    std::uint64_t column = 0;
    std::string lines;
    read_letters(wanted, *wanted.region, reader, [&](std::string_view letters) {
      lines.clear();
      while (!letters.empty()) {
        const std::size_t count = std::min(letters.size(), width - column);
        lines.append(letters.substr(0, count));
        letters.remove_prefix(count);
        column += count;
        if (column == width) {
          lines += '\n';
          column = 0;
        }
      }
      write(lines);
    });
    if (column != 0) write("\n");
  }

  Operation& operation_;
  const ExtractRequest& request_;
  const Write& write_;
  std::deque<RegionWorker> workers_;
  /// For finding names while the workers read.
  std::optional<OpenArchive::Lease> own_cursor_;
  std::optional<RegionList> list_;
  std::size_t batches_ = 0;
  bool has_failed_ = false;
};

}  // namespace

void extract(Operation& operation, OpenArchive& archive, const ExtractRequest& request, const Write& write) {
  if (request.all_samples && !joined(request.sample, request.samples).empty()) {
    throw Error("--all-samples", "cannot be used with -s; give one or the other");
  }
  if ((request.bed_names || request.split) && joined(request.bed_file, request.bed_files).empty()) {
    throw Error(request.split ? "--split" : "--bed-names",
                "is for BED files, and there is none; add --bed FILE");
  }
  Extractor(operation, archive, request, write).run();
}

}  // namespace slpack::archive
