#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "grammar/trees/history_reader.hpp"
#include "storage/pin_table.hpp"
#include "text/symbols/block.hpp"
#include "util/copy.hpp"

namespace slpack::parse {

/// One thread's way to the history of the bases. Real genomes are copies of copies, so a long match is many
/// short leaves. Such text is therefore kept spelled out in the buffer pool, where all threads find it, and
/// where a match is a plain comparison. What is spelled never changes what is read.
class SpelledReader {
 public:
  static constexpr std::uint64_t kPageBytes = 4096;
  static constexpr std::uint64_t kPageBases = 4 * kPageBytes;

  /// `spelled` has pages of kPageBytes, and is the same for all the readers of one history.
  SpelledReader(grammar::Store& store, const grammar::Roots& roots, storage::PageSet& spelled)
      : grammar_(store, roots, symbols::Alphabet::kBases), spelled_(spelled), pins_(spelled) {}

  /// As HistoryReader::read.
  void read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed, std::uint64_t at);
  /// The text around a base, if it is spelled already or in a long leaf. It lasts until the next call.
  [[nodiscard]] grammar::TextInPlace in_place(std::int64_t position) {
    const std::int64_t origin = position - position % std::int64_t{kPageBases};
    if (const std::uint8_t* page = page_at({static_cast<std::uint64_t>(position)})) {
      grammar_.count_spelled_read();
      return {page, origin, origin, origin + std::int64_t{kPageBases}};
    }
    return grammar_.in_place(position);
  }
  /// Tells the processor that a base will be compared soon.
  void will_read(TextPosition position) const {
    const storage::PinTable::Slot& slot = pins_.slot_for(position.value / kPageBases);
    const std::uint8_t* page =
        slot.page == position.value / kPageBases ? slot.data : spelled_.peek(position.value / kPageBases);
    if (page == nullptr) return;
    // A match is followed both ways, for hundreds of bases.
    for (int line = -2; line <= 2; ++line)
      __builtin_prefetch(page + position.value % kPageBases / 4 + 64 * line);
    asm volatile("");  // GCC 12 drops calls to a function that only prefetches.
  }

  /// Whether faults wait for a disk, so that `prefetch` is worth its time.
  [[nodiscard]] bool is_on_disk() const { return grammar_.is_on_disk(); }
  /// Brings in the text around positions that will be read soon.
  void prefetch(std::span<const TextPosition> positions);
  /// Says that a copy has been taken. If others have just come from beside its source, more will follow, and
  /// the text beyond is prefetched.
  void follow(const Copy& copy);
  /// Keeps the whole pages of a block whose bases are final, while the pool has room for them, unless
  /// it is mostly new text, which will be long leaves.
  void keep(const symbols::Block& block, std::span<const Copy> copies);
  /// As HistoryReader::report.
  void report() { grammar_.report(); }

 private:
  /// What reading part of a page from the grammar has cost lately.
  struct PageWork {
    std::uint64_t page = 0;
    std::uint64_t leaves = 0;
  };

  /// Null unless it is spelled.
  [[nodiscard]] const std::uint8_t* page_at(TextPosition position) {
    const std::uint64_t page = position.value / kPageBases;
    if (const storage::PinTable::Slot& slot = pins_.slot_for(page); slot.page == page) return slot.data;
    storage::Pin pin = spelled_.find(page);
    return pin ? pins_.keep(page, std::move(pin)).data : nullptr;
  }
  /// For a range within one page.
  void read_unspelled(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                      std::uint64_t at);
  void spell(std::uint64_t page);
  void read_ahead(TextRange range, bool backwards);

  grammar::HistoryReader grammar_;
  storage::PageSet& spelled_;
  storage::PinTable pins_;
  std::array<PageWork, 1024> work_;
  /// What was last prefetched along the few matches that are being followed, the latest first.
  std::array<TextRange, 8> windows_;
  std::vector<TextRange> ranges_;
};

}  // namespace slpack::parse
