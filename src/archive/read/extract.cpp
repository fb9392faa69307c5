#include <fmt/core.h>

#include <deque>

#include "api/archive_impl.hpp"
#include "archive/read/region_list.hpp"
#include "util/pipeline.hpp"

namespace slpack {
namespace {

using Write = std::function<void(std::string_view)>;

/// Writes regions as `samtools faidx` does. Short ones are read on several threads, a batch at a time; a long
/// one streams out when its turn comes.
class Extractor {
 public:
  Extractor(api::Context& context, query::OpenArchive& archive, const ExtractRequest& request,
            const Write& write)
      : context_(context), request_(request), write_(write) {
    const auto add_worker = [&] { workers_.emplace_back(archive.borrow(), context.budget()); };
    add_worker();
    const bool has_many =
        !request.region_file.empty() || !request.bed_file.empty() || request.regions.size() > kBatch;
    // More threads would mostly wait for the same pages.
    const unsigned threads = has_many ? std::min(archive.threads(), 4U) : 1;
    while (workers_.size() < threads && context.budget().available() > 64 * kMiB) add_worker();
    if (workers_.size() > 1) own_cursor_.emplace(archive.borrow());
    list_.emplace(context, own_cursor_ ? **own_cursor_ : *workers_[0].cursor, request);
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

  struct Worker {
    Worker(query::OpenArchive::Lease lease, storage::MemoryBudget& budget)
        : cursor(std::move(lease)), memory(budget, 2 * kMiB, "reading regions"), letters(*cursor) {}

    query::OpenArchive::Lease cursor;
    storage::Reservation memory;
    query::LetterReader letters;
    /// Only the last may be long.
    std::vector<api::WantedRegion> batch;
    std::string text;
    /// What went wrong with the region after the batch. It is thrown once those before it are written.
    std::exception_ptr fault;
  };

  static bool is_long(const api::WantedRegion& wanted) {
    return wanted.label.size() + (wanted.region ? wanted.region->end - wanted.region->begin : 0) > kShort;
  }

  bool take(Worker& worker) {
    worker.batch.clear();
    try {
      while (list_ && worker.batch.size() < kBatch &&
             (worker.batch.empty() || !is_long(worker.batch.back()))) {
        std::optional<api::WantedRegion> wanted = list_->next();
        if (!wanted) break;
        worker.batch.push_back(*std::move(wanted));
      }
    } catch (const Error&) {
      worker.fault = std::current_exception();
      list_.reset();
    }
    return !worker.batch.empty() || worker.fault;
  }

  void read_short(Worker& worker) const {
    worker.text.clear();
    for (const api::WantedRegion& wanted : worker.batch) {
      if (!is_long(wanted))
        format(wanted, worker.letters, [&](std::string_view text) { worker.text += text; });
    }
  }

  void deliver(Worker& worker) const {
    for (const api::WantedRegion& wanted : worker.batch) {
      if (!wanted.warning.empty()) context_.warn(wanted.warning);
    }
    write_(worker.text);
    if (!worker.batch.empty() && is_long(worker.batch.back()))
      format(worker.batch.back(), worker.letters, write_);
    if (worker.fault) std::rethrow_exception(worker.fault);
  }

  void format(const api::WantedRegion& wanted, query::LetterReader& reader, const Write& write) const {
    if (wanted.region && !wanted.region->record.is_fasta) {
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

  api::Context& context_;
  const ExtractRequest& request_;
  const Write& write_;
  std::deque<Worker> workers_;
  /// For finding names while the workers read.
  std::optional<query::OpenArchive::Lease> own_cursor_;
  std::optional<api::RegionList> list_;
};

}  // namespace

void Archive::for_each_record(const std::function<void(const Record&)>& visit) const {
  impl_->with_cursor([&](query::Cursor& cursor) {
    const std::uint64_t records = cursor.layout.total(archive::key::kRecords);
    for (std::uint64_t i = 0; i < records; ++i) visit(query::record_at(cursor, i));
  });
}

Region Archive::find_region(std::string_view text, const std::string& sample) const {
  return impl_->with_cursor([&](query::Cursor& cursor) {
    query::RecordFinder records(cursor, sample);
    return query::find_region(records, text);
  });
}

void Archive::read(const Region& region, bool reverse_complement, const Write& write) const {
  impl_->with_cursor(
      [&](query::Cursor& cursor) { query::LetterReader(cursor).read(region, reverse_complement, write); });
}

std::string Archive::read(const Region& region, bool reverse_complement) const {
  std::string letters;
  read(region, reverse_complement, [&](std::string_view part) { letters += part; });
  return letters;
}

void Archive::extract(const ExtractRequest& request, const Write& write) const {
  impl_->file.guard([&] { Extractor(impl_->context, impl_->file.archive(), request, write).run(); });
}

}  // namespace slpack
