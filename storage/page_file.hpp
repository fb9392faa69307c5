#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "storage/pin_table.hpp"
#include "storage/workspace.hpp"

namespace slpack::storage {

struct PageOptions {
  /// If not 0, so many bytes of the pool are for this file alone, and it takes no more.
  std::uint64_t fixed_bytes = 0;
  /// A power of two; under `cache.direct_io`, at least 4096.
  std::uint64_t page_size = 4096;
  /// Without, it moves one page at a time, so that its counts are those of LRU alone.
  bool moves_batches = true;
};

struct PageCounters {
  /// Accesses that found their page resident.
  std::uint64_t hits = 0;
  /// Pages read from the scratch file, in vain or not, and written to it.
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;

  friend bool operator==(const PageCounters&, const PageCounters&) = default;
};

/// A growing sequence of pages, which lie in the buffer pool or else in a scratch file. The file is made when
/// the first page has to leave. Safe to share between threads. A call that throws loses no page.
class PageFile {
 public:
  PageFile(Workspace& workspace, const PageOptions& options);

  [[nodiscard]] const PageSet& resident() const { return pages_; }
  [[nodiscard]] std::uint64_t page_size() const { return pages_.page_size(); }
  [[nodiscard]] std::uint64_t page_count() const { return page_count_.load(std::memory_order_acquire); }
  /// The hits are those that cursors have reported.
  [[nodiscard]] PageCounters counters() const { return {hits_, reads_, writes_}; }

  /// Adds a page, whose number is the old page_count(): `bytes`, and then zeros. One thread at a time.
  Pin add(Bytes bytes = {});
  /// The same, but its bytes are not set. Any thread may fill it before the pin goes.
  [[nodiscard]] Pin add_blank();
  /// As PageSet::find.
  [[nodiscard]] Pin find(std::uint64_t page) const { return pages_.find(page); }
  /// Reads the page if it is not resident, which stops only the threads that want it.
  [[nodiscard]] Pin fetch(std::uint64_t page);

  /// Whether reads wait for a disk, so that `prefetch` is worth preparing for. While the system answers from
  /// its own cache, reading early would only cost time.
  [[nodiscard]] bool is_slow() const { return is_slow_.load(std::memory_order_relaxed); }
  /// The most pages that are read together, by `cache.read_ahead`.
  [[nodiscard]] std::uint64_t pages_in_read() const { return pages_in_read_; }
  /// Reads those of `pages` that are not resident, so that their waits overlap. It sorts them.
  void prefetch(std::vector<std::uint64_t>& pages);
  /// The same for up to `count` pages from `first` on.
  void prefetch_run(std::uint64_t first, std::uint64_t count);

 private:
  friend class PageCursor;

  [[nodiscard]] std::vector<FilePart> parts_of(std::span<const PageBytes> pages) const;
  void read(std::span<const PageBytes> pages);
  void write(std::span<const PageBytes> pages);

  Workspace& workspace_;
  const std::uint64_t pages_in_read_;
  std::mutex opening_;
  std::unique_ptr<File> file_;
  std::atomic<std::uint64_t> page_count_ = 0;
  std::atomic<bool> is_slow_ = false;
  alignas(64) std::atomic<std::uint64_t> hits_ = 0;
  std::atomic<std::uint64_t> reads_ = 0;
  std::atomic<std::uint64_t> writes_ = 0;
  /// What recent reads took on average, in seconds.
  std::atomic<double> latency_ = 0;
  /// Last, so that other threads have finished writing its pages before the rest goes.
  PageSet pages_;
};

/// One thread's access to a PageFile, which must outlive it. A pointer is valid until the next call. Faults
/// that walk through the file, either way, are read ahead.
class PageCursor {
 public:
  explicit PageCursor(PageFile& file) : file_(file), pins_(file.resident()) {}
  PageCursor(const PageCursor&) = delete;
  PageCursor& operator=(const PageCursor&) = delete;
  ~PageCursor() { report_hits(); }

  [[nodiscard]] PageFile& file() const { return file_; }
  [[nodiscard]] const std::uint8_t* read(std::uint64_t page) { return use(page).data; }
  [[nodiscard]] std::uint8_t* write(std::uint64_t page) {
    PinTable::Slot& slot = use(page);
    if (!slot.is_dirty) [[unlikely]] {
      slot.pin.mark_dirty();
      slot.is_dirty = true;
    }
    return slot.data;
  }
  /// Adds a page of zeros, and opens it for writing.
  std::uint8_t* add_page();

  /// Null if the page is not resident. Otherwise as PageSet::peek.
  [[nodiscard]] const std::uint8_t* peek(std::uint64_t page) const {
    const PinTable::Slot& slot = pins_.slot_for(page);
    return slot.page == page ? slot.data : file_.resident().peek(page);
  }
  /// Tells the processor that a byte will be read soon. It is not an access, and never reads the file.
  void will_read(std::uint64_t page, std::uint64_t offset) const {
    if (const std::uint8_t* data = peek(page)) __builtin_prefetch(data + offset);
    asm volatile("");  // Otherwise GCC finds that the function has no effect, and drops its calls.
  }
  /// How often it has found a page not resident.
  [[nodiscard]] std::uint64_t faults() const { return faults_; }
  /// Adds its hits to the file's counters.
  void report_hits() const { file_.hits_ += std::exchange(hits_, 0); }

 private:
  PinTable::Slot& use(std::uint64_t page) {
    PinTable::Slot& slot = pins_.slot_for(page);
    if (slot.page != page) [[unlikely]] {
      return pin(page);
    }
    ++hits_;
    return slot;
  }
  PinTable::Slot& pin(std::uint64_t page);

  PageFile& file_;
  PinTable pins_;
  mutable std::uint64_t hits_ = 0;
  std::uint64_t faults_ = 0;
  /// The pages that the last fault brought in, and how many the walk through them has had so far.
  std::uint64_t run_begin_ = 0;
  std::uint64_t run_end_ = 0;
  std::uint64_t walked_ = 0;
};

}  // namespace slpack::storage
