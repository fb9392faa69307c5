#pragma once

#include <algorithm>
#include <atomic>
#include <span>
#include <utility>
#include <vector>

#include "storage/lazy_array.hpp"
#include "storage/page_file.hpp"
#include "storage/workspace.hpp"
#include "text/symbols/block.hpp"

namespace slpack::archive {

/// Ranges of a text that were costly to decode, kept so that later copies need not decode them again.
/// One thread at a time may add, while any number read.
class KeptText {
 public:
  struct KeptRange {
    TextPosition begin;
    TextPosition end;
    /// In bytes of `pages`.
    std::uint64_t offset = 0;
  };

  KeptText(storage::Workspace& workspace, symbols::Alphabet alphabet);

  /// Each reader has a cursor on it.
  [[nodiscard]] storage::PageFile& pages() { return file_; }

  /// Keeps the first pages pinned, for as long as a third of the budget stays available. It is for readers of
  /// short ranges from anywhere, who would otherwise spend longer on pins than on symbols. Before any is
  /// added.
  void pin_first_pages() { pinned_.reserve(std::min(workspace_.budget.total(), 4 * kGiB) / kPageSize); }

  // Work is counted in visits to factors.

  /// A literal page is slow to load, so this is enough to make literals always worth keeping.
  static std::uint64_t work_of_literals(symbols::Alphabet alphabet, std::uint64_t count) {
    return 2 * symbols::in_dibits(alphabet, count) / kDibitsPerVisit;
  }
  /// Whether `count` symbols that took this much work are worth keeping, even in scratch.
  static bool is_costly(symbols::Alphabet alphabet, std::uint64_t count, std::uint64_t work) {
    return work >= divide_up(symbols::in_dibits(alphabet, count), kDibitsPerVisit);
  }
  /// The same, but less work will do while memory is plentiful.
  [[nodiscard]] bool wants(std::uint64_t count, std::uint64_t work) const;

  /// Does nothing for a block that starts before the end of the last one.
  void add(const symbols::Block& block);

  /// Pinned pages that await a block, from byte `offset` of the first. There are none if it is not to be
  /// kept.
  struct Room {
    std::vector<storage::Pin> pages;
    std::uint64_t offset = 0;
    Bytes bytes;

    void fill() const;
  };
  // The same in three steps. The first and the last take the blocks one at a time and in order, but rooms may
  // be filled side by side.
  [[nodiscard]] Room make_room(const symbols::Block& block);
  /// Empties the room.
  void publish(Room& room) { range_count_ += std::exchange(room, {}).pages.empty() ? 0 : 1; }

  /// The first range that ends after `position`, or null.
  [[nodiscard]] const KeptRange* range_after(TextPosition position) const;
  /// Nothing is kept from `begin` up to `next`, which may be null.
  struct Gap {
    TextPosition begin;
    const KeptRange* next = nullptr;
  };
  /// The gap before `range_after(position)`.
  [[nodiscard]] Gap gap_at(TextPosition position) const;

  /// Tells the processor that a range will soon be read at `position`.
  void will_read(const KeptRange& range, TextPosition position, const storage::PageCursor& cursor) const {
    const std::uint64_t first = dibit_of(range, position);
    if (const std::uint8_t* data = pinned(first / kDibitsInPage))
      return __builtin_prefetch(data + first % kDibitsInPage / 4);
    cursor.will_read(first / kDibitsInPage, first % kDibitsInPage / 4);
  }
  /// Copies a part of one range to `packed`.
  void read(const KeptRange& range, TextPosition from, std::uint64_t count, bool reversed,
            std::uint8_t* packed, std::uint64_t at, storage::PageCursor& cursor) const;

 private:
  /// Writing this many dibits to scratch costs about as much time as visiting one factor.
  static constexpr std::uint64_t kDibitsPerVisit = 256;

  static constexpr std::uint64_t kPageSize = storage::PageOptions().page_size;
  static constexpr std::uint64_t kDibitsInPage = 4 * kPageSize;

  storage::Pin add_page();
  /// Null unless it is among those that stay pinned.
  [[nodiscard]] const std::uint8_t* pinned(std::uint64_t page) const {
    const std::span pins(pinned_.data(), pinned_count_.load(std::memory_order_acquire));
    return page < pins.size() ? pins[page].data() : nullptr;
  }
  [[nodiscard]] std::uint64_t dibit_of(const KeptRange& range, TextPosition position) const {
    return 4 * range.offset + symbols::in_dibits(alphabet_, position - range.begin);
  }

  storage::Workspace& workspace_;
  symbols::Alphabet alphabet_;
  storage::Reservation range_memory_;
  storage::LazyArray<KeptRange> ranges_;
  /// The ranges that have room, and those of them that may be read.
  std::size_t ranges_begun_ = 0;
  std::atomic<std::size_t> range_count_ = 0;
  storage::PageFile file_;
  std::uint64_t file_end_ = 0;
  /// It never moves, and its first `pinned_count_` may be read.
  std::vector<storage::Pin> pinned_;
  std::atomic<std::uint64_t> pinned_count_ = 0;
  storage::Reservation pinned_memory_{workspace_.budget};
};

}  // namespace slpack::archive
