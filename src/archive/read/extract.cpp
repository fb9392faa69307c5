#include "archive/read/extract.hpp"

#include <fmt/core.h>

#include <deque>

#include "archive/read/region_list.hpp"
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
    const bool has_many =
        !request.region_file.empty() || !request.bed_file.empty() || request.regions.size() > kBatch;
    // More threads would mostly wait for the same pages.
    const unsigned threads = has_many ? std::min(archive.threads(), 4U) : 1;
    while (workers_.size() < threads && operation.budget().available() > 64 * kMiB) add_worker();
    if (workers_.size() > 1) own_cursor_.emplace(archive.borrow());
    list_.emplace(operation, own_cursor_ ? **own_cursor_ : *workers_[0].cursor, request);
  }

  void run() {
    run_pipeline(static_cast<unsigned>(workers_.size()),
                 [this](unsigned worker) { return take(workers_[worker]); },
                 {{Stage::Order::kParallel, [this](unsigned worker) { read_short(workers_[worker]); }},
                  {Stage::Order::kInTurn, [this](unsigned worker) { deliver(workers_[worker]); }}});
  }

 private:
  static constexpr std::size_t kBatch = 16;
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

  static bool is_long(const WantedRegion& wanted) {
    return wanted.label.size() + (wanted.region ? wanted.region->end - wanted.region->begin : 0) > kShort;
  }

  bool take(RegionWorker& worker) {
    worker.batch.clear();
    try {
      while (list_ && worker.batch.size() < kBatch &&
             (worker.batch.empty() || !is_long(worker.batch.back()))) {
        std::optional<WantedRegion> wanted = list_->next();
        if (!wanted) break;
        worker.batch.push_back(*std::move(wanted));
      }
    } catch (const Error&) {
      worker.fault = std::current_exception();
      list_.reset();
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

  void format(const WantedRegion& wanted, LetterReader& reader, const Write& write) const {
    if (wanted.region && !has_records(wanted.region->record)) {
      reader.read(*wanted.region, wanted.reverse, write);
      return;
    }
    write(
        fmt::format(">{}{}\n", wanted.label, wanted.reverse ? request_.reverse_mark : request_.forward_mark));
    if (!wanted.region) return;
    const Region& region = *wanted.region;
    std::uint64_t width = request_.line_width.value_or(region.record.line_width);
    if (width == 0) width = region.end - region.begin;
    std::uint64_t column = 0;
    std::string lines;
    reader.read(region, wanted.reverse, [&](std::string_view letters) {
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
};

}  // namespace

void extract(Operation& operation, OpenArchive& archive, const ExtractRequest& request, const Write& write) {
  Extractor(operation, archive, request, write).run();
}

}  // namespace slpack::archive
