#include "archive/parse/spelled_reader.hpp"

#include <algorithm>
#include <cstring>

namespace slpack::parse {
namespace {

/// A shorter read than this only checks a candidate. A longer one follows a match.
constexpr std::uint64_t kFollowsMatch = 256;

/// With the slack that packed text needs, which a page of the pool lacks for writing.
struct PageBuffer {
  alignas(symbols::kSlack) std::array<std::uint8_t, SpelledReader::kPageBytes + 2 * symbols::kSlack> bytes{};

  std::uint8_t* data() { return bytes.data() + symbols::kSlack; }
};

}  // namespace

void SpelledReader::read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                         std::uint64_t at) {
  const TextPosition to = from + count;
  for (TextPosition next = from; next != to;) {
    const std::uint64_t offset = next.value % kPageBases;
    const std::uint64_t part = std::min(to - next, kPageBases - offset);
    const std::uint64_t place = at + (reversed ? to - next - part : next - from);
    if (const std::uint8_t* page = page_at(next)) {
      grammar_.count_spelled_read();
      symbols::copy_bases(page, offset, part, reversed, packed, place);
    } else {
      read_unspelled(next, part, reversed, packed, place);
    }
    next += part;
  }
}

void SpelledReader::read_unspelled(TextPosition from, std::uint64_t count, bool reversed,
                                   std::uint8_t* packed, std::uint64_t at) {
  // In leaves beyond the first of each read. Spelling a page reads about this many.
  constexpr std::uint64_t kWorthSpelling = 40;
  if (count >= kFollowsMatch && is_on_disk()) read_ahead({from, from + count}, reversed);
  const std::uint64_t page = from.value / kPageBases;
  const std::uint64_t before = grammar_.work();
  grammar_.read(from, count, reversed, packed, at);
  PageWork& work = work_[page % work_.size()];
  work = {page, (work.page == page ? work.leaves : 0) + grammar_.work() - before - 1};
  if (work.leaves < kWorthSpelling || grammar_.end().value < (page + 1) * kPageBases) return;
  work = {};
  spell(page);
}

void SpelledReader::spell(std::uint64_t page) {
  const auto load = [&](std::span<const storage::PageBytes> pages) {
    PageBuffer buffer;
    grammar_.read({page * kPageBases}, kPageBases, false, buffer.data(), 0);
    std::memcpy(pages[0].data, buffer.data(), kPageBytes);
  };
  pins_.keep(page, spelled_.fetch(page, std::cref(load)));
}

void SpelledReader::follow(const Copy& copy) {
  if (copy.length >= kFollowsMatch && is_on_disk())
    read_ahead({copy.source(), copy.source() + copy.length}, copy.reversed());
}

/// Reads that have come through one window are likely to go on, so the next is longer.
void SpelledReader::read_ahead(TextRange range, bool backwards) {
  constexpr std::uint64_t kGrowth = 8;
  // Most repeats are shorter than this.
  constexpr std::uint64_t kLongerThanRepeats = 4 * kKiB;
  constexpr std::uint64_t kLongestWindow = kMiB;
  const auto found = std::find_if(windows_.begin(), windows_.end() - 1, [&](const TextRange& known) {
    return range.begin <= known.end + kFollowsMatch && known.begin <= range.end + kFollowsMatch;
  });
  const bool is_new = found == windows_.end() - 1;
  std::rotate(windows_.begin(), found, found + 1);
  TextRange& window = windows_.front();
  const std::uint64_t size = window.end - window.begin;
  if (is_new || size < kLongerThanRepeats) {
    window = is_new ? range : TextRange{std::min(window.begin, range.begin), std::max(window.end, range.end)};
    return;
  }
  // The next window is asked for before a read reaches the end of this one.
  const std::uint64_t margin = std::min(size / 2, kPageBases);
  if (backwards ? range.begin >= window.begin + margin : range.end + margin <= window.end) return;
  const std::uint64_t next = std::min(kGrowth * size, kLongestWindow);
  window = backwards ? TextRange{range.end - std::min(next, range.end.value), range.end}
                     : TextRange{range.begin, range.begin + next};
  grammar_.prefetch({&window, 1});
}

void SpelledReader::prefetch(std::span<const TextPosition> positions) {
  // What following a repeat reads on either side of its seed.
  constexpr std::uint64_t kAround = 2048;
  ranges_.clear();
  for (const TextPosition position : positions) {
    if (spelled_.peek(position.value / kPageBases) == nullptr)
      ranges_.push_back({position - std::min(position.value, kAround), position + kAround});
  }
  grammar_.prefetch(ranges_);
}

void SpelledReader::keep(const symbols::Block& block, std::span<const Copy> copies) {
  std::uint64_t shared = 0;
  for (const Copy& copy : copies) shared += copy.length >= kFollowsMatch ? copy.length : 0;
  if (shared < block.size / 4 || spelled_.pool().unused_bytes() < block.size) return;
  PageBuffer buffer;
  const auto load = [&](std::span<const storage::PageBytes> pages) {
    for (const auto [page, data] : pages) {
      symbols::copy_bases(block.packed, page * kPageBases - block.start.value, kPageBases, false,
                          buffer.data(), 0);
      std::memcpy(data, buffer.data(), kPageBytes);
    }
  };
  std::vector<std::uint64_t> pages;
  for (std::uint64_t page = divide_up(block.start.value, kPageBases); page < block.end().value / kPageBases;
       ++page)
    pages.push_back(page);
  spelled_.prefetch(pages, std::cref(load));
}

}  // namespace slpack::parse
