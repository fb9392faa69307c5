// A page's latest copy is in the cache; or else in `behind_`; or else in the file. `early_` has only pages
// that were in the file alone when they were asked for, and have not been written since.

#include "storage/spill_file.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "util/stopwatch.hpp"

namespace slpack::storage {
namespace {

constexpr std::uint64_t kPartsPerBuffers = 8;
/// Of the buffers, writing takes at most one part in this many.
constexpr std::uint64_t kPartsPerWriting = 4;
/// The ring of early pages holds two blocks for each of several streams, and the hints between them.
constexpr std::uint64_t kFewestBlocksInRing = 8;
constexpr std::uint64_t kMostBlocksInRing = 32;
/// Of a buffered page: its entries in the tables, and a request of its own.
constexpr std::uint64_t kBookkeeping = 768;
/// To read this many unwanted bytes between two wanted pages costs less than a second request.
constexpr std::uint64_t kBridgedBytes = 8 * kKiB;

// Seconds. The system copies a cached byte in less than the first, and a request in the background takes
// about the second of processor time. So reading early pays once the latency is above that.
constexpr double kCopyingAByte = 0.25e-9;
constexpr double kBackgroundRequest = 12e-6;
/// The latency is the average of about this many reads. One read counts as no longer than kLongestLatency, so
/// that a thread which loses its processor is not taken for a disk.
constexpr double kReadsAveraged = 64;
constexpr double kLongestLatency = 200e-6;

}  // namespace

SpillFile::BufferPlan::BufferPlan(const CacheOptions& options) {
  const std::uint64_t bytes =
      options.buffer_bytes != 0 ? options.buffer_bytes : options.capacity_bytes / kPartsPerBuffers;
  const std::uint64_t pages = bytes / (options.page_size + kBookkeeping);
  write_block = std::min(divide_up(options.write_behind, options.page_size),
                         pages / kPartsPerWriting / WriteBehind::kBlocks);
  const std::uint64_t for_reading = pages - WriteBehind::kBlocks * write_block;
  read_block = std::min(divide_up(options.read_ahead, options.page_size), for_reading / kFewestBlocksInRing);
  early_pages = std::min(for_reading, kMostBlocksInRing * read_block);
}

std::uint64_t SpillFile::memory(const CacheOptions& options) {
  const BufferPlan plan(options);
  return (WriteBehind::kBlocks * plan.write_block + plan.early_pages) * (options.page_size + kBookkeeping) +
         (plan.read_block != 0 ? sizeof(FaultStreams) : 0);
}

SpillFile::SpillFile(Workspace& workspace, const CacheOptions& options,
                     std::function<bool(std::uint64_t)> is_resident)
    : workspace_(workspace),
      options_(options),
      plan_(options),
      is_resident_(std::move(is_resident)),
      reservation_(workspace.budget, memory(options), "reading ahead and writing behind") {}

void SpillFile::open() {
  if (!file_) file_ = workspace_.files.create_scratch(workspace_.scratch_folder, options_.direct_io);
  if (plan_.read_block != 0) {
    streams_ = std::make_unique<FaultStreams>(plan_.read_block);
    early_ =
        std::make_unique<EarlyPages>(workspace_.transfers, *file_, options_.page_size, plan_.early_pages);
  }
  if (plan_.write_block != 0) {
    behind_ =
        std::make_unique<WriteBehind>(workspace_.transfers, *file_, options_.page_size, plan_.write_block);
  }
}

void SpillFile::write(std::uint64_t page, const std::uint8_t* data) {
  workspace_.transfers.check();
  if (end_ == 0) open();
  if (early_) early_->forget(page);
  if (behind_) {
    writes_ += behind_->add(page, data) ? 1 : 0;
  } else {
    file_->write_at(FileOffset{page * options_.page_size}, {data, options_.page_size});
    ++writes_;
  }
  end_ = std::max(end_, page + 1);
}

double SpillFile::read(std::uint64_t page, std::uint8_t* into) {
  workspace_.transfers.check();
  if (reads_early()) {
    Arrivals unawaited;
    will_need(streams_->follow(page), unawaited);
  }
  const double copying = kCopyingAByte * static_cast<double>(options_.page_size);
  if (const std::uint8_t* leaving = behind_ ? behind_->find(page) : nullptr) {
    std::memcpy(into, leaving, options_.page_size);
    return copying;
  }
  if (const std::optional<double> cost = take_early(page, into)) return *cost + copying;
  const Stopwatch stopwatch;
  file_->read_at(FileOffset{page * options_.page_size}, {into, options_.page_size});
  note_read(stopwatch.seconds(), options_.page_size);
  ++reads_;
  return latency_ + copying;
}

std::optional<double> SpillFile::take_early(std::uint64_t page, std::uint8_t* into) {
  const EarlyPages::EarlyPage* slot = early_ ? early_->find(page) : nullptr;
  if (slot == nullptr) return std::nullopt;
  early_->forget(page);
  FileTransfer& request = *slot->read;
  request.wait();
  workspace_.transfers.check();
  if (!request.succeeded()) return std::nullopt;
  std::memcpy(into, slot->data, options_.page_size);
  const std::uint64_t bytes = request.bytes().size();
  if (slot->data == request.bytes().data()) note_read(request.seconds(), bytes);
  return kBackgroundRequest * static_cast<double>(options_.page_size) / static_cast<double>(bytes);
}

void SpillFile::note_read(double seconds, std::uint64_t bytes) {
  const double latency =
      std::clamp(seconds - kCopyingAByte * static_cast<double>(bytes), 0.0, kLongestLatency);
  latency_ += (latency - latency_) / kReadsAveraged;
}

bool SpillFile::reads_early() const {
  return early_ && (options_.direct_io || latency_ > kBackgroundRequest);
}

bool SpillFile::is_only_in_file(std::uint64_t page) const {
  return !is_resident_(page) && !(behind_ && behind_->find(page) != nullptr);
}

void SpillFile::will_need(PageRange pages, Arrivals& arrivals) {
  if (!reads_early()) return;
  // More than the ring holds would only push out the first pages of the same range.
  const std::uint64_t end = std::min({pages.end, end_, pages.begin + plan_.early_pages - plan_.read_block});
  PageRange run;
  for (std::uint64_t page = pages.begin; page < end; ++page) {
    if (!is_only_in_file(page)) continue;
    const EarlyPages::EarlyPage* asked = early_->find(page);
    if (asked != nullptr) arrivals.add(asked->read);
    if (asked != nullptr || page - run.begin >= plan_.read_block ||
        (page - run.end) * options_.page_size > kBridgedBytes) {
      if (!start_reading(std::exchange(run, {}), arrivals)) return;
    }
    if (asked == nullptr) run = {run.begin == run.end ? page : run.begin, page + 1};
  }
  start_reading(run, arrivals);
}

bool SpillFile::start_reading(PageRange pages, Arrivals& arrivals) {
  if (pages.begin == pages.end) return true;
  const std::shared_ptr<FileTransfer> request = early_->start(pages.begin, pages.end - pages.begin);
  if (!request) return false;
  reads_ += pages.end - pages.begin;
  for (std::uint64_t page = pages.begin + 1; page + 1 < pages.end; ++page) {
    if (!is_only_in_file(page)) early_->forget(page);  // It was only bridged, and the file's copy may be old.
  }
  arrivals.add(request);
  return true;
}

}  // namespace slpack::storage
