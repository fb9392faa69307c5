// A page is born dirty, so every page is either resident or in the file, and no table of written pages is
// needed.

#include "storage/page_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "slpack/error.hpp"

namespace slpack::storage {
namespace {

std::uint64_t checked_page_size(const Workspace& workspace, std::uint64_t size) {
  constexpr std::uint64_t kDirectAlignment = 4096;
  if (!std::has_single_bit(size))
    throw Error(fmt::format("the page size of {} bytes is not a power of two", size));
  if (workspace.cache.direct_io && size < kDirectAlignment)
    throw Error(fmt::format("direct I/O needs pages of at least {} bytes, not {}", kDirectAlignment, size));
  return size;
}

/// A batch must leave most of the file's pages where they are.
std::uint64_t pages_in_batch(const Workspace& workspace, const PageOptions& options, std::uint64_t bytes) {
  const std::uint64_t room =
      options.fixed_bytes != 0 ? options.fixed_bytes / 4 : workspace.budget.total() / 64 / workspace.threads;
  const std::uint64_t size = checked_page_size(workspace, options.page_size);
  return options.moves_batches ? std::max<std::uint64_t>(std::min(divide_up(bytes, size), room / size), 1)
                               : 1;
}

}  // namespace

PageFile::PageFile(Workspace& workspace, const PageOptions& options)
    : workspace_(workspace),
      pages_in_read_(pages_in_batch(workspace, options, workspace.cache.read_ahead)),
      pages_(workspace.pool,
             {options.page_size, options.fixed_bytes, workspace.cache.direct_io,
              pages_in_batch(workspace, options, workspace.cache.write_behind)},
             [this](std::span<const PageBytes> pages) { write(pages); }) {}

Pin PageFile::add(Bytes bytes) {
  const auto fill = [&](std::span<const PageBytes> pages) {
    std::fill(std::ranges::copy(bytes, pages[0].data).out, pages[0].data + page_size(), 0);
  };
  Pin pin = pages_.fetch(page_count(), std::cref(fill), true);
  page_count_.fetch_add(1, std::memory_order_release);
  return pin;
}

Pin PageFile::add_blank() {
  const auto leave = [](std::span<const PageBytes> /*pages*/) {};
  Pin pin = pages_.fetch(page_count(), leave, true);
  page_count_.fetch_add(1, std::memory_order_release);
  return pin;
}

Pin PageFile::fetch(std::uint64_t page) {
  if (Pin pin = find(page)) return pin;
  if (page >= page_count()) throw Error(fmt::format("page {} of {} does not exist", page, page_count()));
  return pages_.fetch(page, [this](std::span<const PageBytes> pages) { read(pages); });
}

void PageFile::prefetch(std::vector<std::uint64_t>& pages) {
  if (pages_in_read_ == 1) return;
  std::erase_if(pages, [&, end = page_count()](std::uint64_t page) {
    return page >= end || pages_.peek(page) != nullptr;
  });
  std::ranges::sort(pages);
  for (std::span<const std::uint64_t> left = pages; !left.empty();) {
    const std::size_t count = std::min(left.size(), pages_in_read_);
    pages_.prefetch(left.first(count), [this](std::span<const PageBytes> batch) { read(batch); });
    left = left.subspan(count);
  }
}

void PageFile::prefetch_run(std::uint64_t first, std::uint64_t count) {
  std::vector<std::uint64_t> pages(std::min(count, pages_in_read_));
  std::iota(pages.begin(), pages.end(), first);
  prefetch(pages);
}

std::vector<FilePart> PageFile::parts_of(std::span<const PageBytes> pages) const {
  std::vector<FilePart> parts;
  parts.reserve(pages.size());
  for (const auto [page, data] : pages)
    parts.push_back({FileOffset{page * page_size()}, {data, page_size()}});
  return parts;
}

void PageFile::read(std::span<const PageBytes> pages) {
  // In seconds. The system copies a cached byte in less than the first. One read counts as no longer than the
  // last, so that a thread which loses its processor is not taken for a disk.
  constexpr double kCopyingAByte = 0.5e-9;
  constexpr double kSlow = 12e-6;
  constexpr double kLongest = 200e-6;
  constexpr double kReadsAveraged = 64;
  if (pages_in_read_ == 1) {  // It never reads early, so it need not time its reads.
    file_->read_at(FileOffset{pages[0].page * page_size()}, {pages[0].data, page_size()});
    ++reads_;
    return;
  }
  const Stopwatch stopwatch;
  file_->read_parts(parts_of(pages));
  reads_ += pages.size();
  const double waited = stopwatch.seconds() - kCopyingAByte * static_cast<double>(pages.size() * page_size());
  const double before = latency_.load(std::memory_order_relaxed);
  const double latency = before + (std::clamp(waited, 0.0, kLongest) - before) / kReadsAveraged;
  latency_.store(latency, std::memory_order_relaxed);
  const bool slow = workspace_.cache.direct_io || latency > kSlow;
  if (slow != is_slow()) is_slow_ = slow;
}

void PageFile::write(std::span<const PageBytes> pages) {
  {
    const std::lock_guard lock(opening_);
    if (!file_)
      file_ = workspace_.files.create_scratch(workspace_.scratch_folder, workspace_.cache.direct_io);
  }
  file_->write_parts(parts_of(pages));
  writes_ += pages.size();
}

std::uint8_t* PageCursor::add_page() {
  const std::uint64_t page = file_.page_count();
  PinTable::Slot& slot = pins_.keep(page, file_.add());
  slot.is_dirty = true;
  return slot.data;
}

PinTable::Slot& PageCursor::pin(std::uint64_t page) {
  if (Pin found = file_.find(page)) {
    ++hits_;
    return pins_.keep(page, std::move(found));
  }
  ++faults_;
  // A walk is read ahead by less than it has come, so a short one wastes little.
  const bool is_backwards = page + 1 == run_begin_;
  walked_ = is_backwards || page == run_end_ ? walked_ + (run_end_ - run_begin_) : 0;
  const std::uint64_t count = std::clamp<std::uint64_t>(walked_ / 2, 1, file_.pages_in_read());
  run_begin_ = is_backwards ? page + 1 - std::min(page + 1, count) : page;
  run_end_ = is_backwards ? page + 1 : page + count;
  if (count != 1) file_.prefetch_run(run_begin_, run_end_ - run_begin_);
  return pins_.keep(page, file_.fetch(page));
}

}  // namespace slpack::storage
