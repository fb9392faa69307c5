#include "archive/read/kept_text.hpp"

#include <algorithm>

namespace slpack::archive {

KeptText::KeptText(storage::Workspace& workspace, symbols::Alphabet alphabet)
    : workspace_(workspace),
      alphabet_(alphabet),
      range_memory_(workspace.budget),
      ranges_(workspace.budget.total() / 16 / sizeof(KeptRange)),
      file_(workspace, {}) {}

bool KeptText::wants(std::uint64_t count, std::uint64_t work) const {
  // Memory is this many times cheaper than scratch. Half of it is left for the text that is costly.
  constexpr std::uint64_t kGainOfMemory = 4;
  const bool is_plentiful = workspace_.pool.unused_bytes() > workspace_.pool.held_bytes();
  return is_costly(alphabet_, count, is_plentiful ? kGainOfMemory * work : work);
}

void KeptText::add(const symbols::Block& block) {
  Room room = make_room(block);
  room.fill();
  publish(room);
}

KeptText::Room KeptText::make_room(const symbols::Block& block) {
  const std::size_t count = ranges_begun_;
  if (block.size == 0 || count == ranges_.size() || (count != 0 && block.start < ranges_[count - 1].end))
    return {};
  if (!range_memory_.try_grow_spare(ranges_.residency(count + 1) - range_memory_.bytes())) return {};
  Room room{{}, file_end_ % kPageSize, {block.packed, symbols::packed_size(alphabet_, block.size)}};
  for (std::uint64_t page = file_end_ / kPageSize; page * kPageSize < file_end_ + room.bytes.size(); ++page)
    room.pages.emplace_back(page < file_.page_count() ? file_.fetch(page) : add_page()).mark_dirty();
  ranges_[ranges_begun_++] = {block.start, block.end(), file_end_};
  // The gap keeps readers that run past one range away from the writer of the next.
  file_end_ += room.bytes.size() + symbols::kSlack;
  return room;
}

storage::Pin KeptText::add_page() {
  const bool may_pin = pinned_.size() == file_.page_count() && pinned_.size() < pinned_.capacity() &&
                       workspace_.budget.available() > workspace_.budget.total() / 3;
  storage::Pin page = file_.add_blank();
  if (may_pin && pinned_memory_.try_grow_spare(kPageSize + sizeof page)) {
    // The pool counts the page, and the reservation only keeps plans from counting on its room.
    pinned_memory_.touch_only(pinned_.size() * sizeof page);
    pinned_.push_back(page);
    ++pinned_count_;
  }
  return page;
}

void KeptText::Room::fill() const {
  Bytes rest = bytes;
  std::uint64_t at = offset;
  for (const storage::Pin& page : pages) {
    const Bytes part = rest.first(std::min(rest.size(), kPageSize - at));
    std::ranges::copy(part, page.data() + std::exchange(at, 0));
    rest = rest.subspan(part.size());
  }
}

const KeptText::KeptRange* KeptText::range_after(TextPosition position) const {
  std::size_t count = range_count_.load(std::memory_order_acquire);
  const KeptRange* found = ranges_.data();
  if (count == 0 || found[count - 1].end <= position) return nullptr;
  // Without branches, since sources lie anywhere.
  for (; count > 1; count -= count / 2) found += found[count / 2 - 1].end <= position ? count / 2 : 0;
  return found;
}

KeptText::Gap KeptText::gap_at(TextPosition position) const {
  // Ranges that are added meanwhile may be overlooked, which only costs time.
  const std::size_t count = range_count_.load(std::memory_order_acquire);
  const KeptRange* next = range_after(position);
  const KeptRange* stop = next != nullptr ? next : ranges_.data() + count;
  return {stop != ranges_.data() ? (stop - 1)->end : TextPosition{}, next};
}

void KeptText::read(const KeptRange& range, TextPosition from, std::uint64_t count, bool reversed,
                    std::uint8_t* packed, std::uint64_t at, storage::PageCursor& cursor) const {
  const std::uint64_t first = dibit_of(range, from);
  const std::uint64_t end = first + symbols::in_dibits(alphabet_, count);
  at = symbols::in_dibits(alphabet_, at);
  for (std::uint64_t next = first; next != end;) {
    const std::uint64_t page = next / kDibitsInPage;
    const std::uint64_t run = std::min(end, (page + 1) * kDibitsInPage) - next;
    const std::uint8_t* data = pinned(page);
    if (data == nullptr && next + run != end && cursor.peek(page) == nullptr)
      cursor.file().prefetch_run(page, divide_up(end, kDibitsInPage) - page);
    symbols::copy_bases(data != nullptr ? data : cursor.read(page), next % kDibitsInPage, run, reversed,
                        packed, at + (reversed ? end - next - run : next - first));
    next += run;
  }
}

}  // namespace slpack::archive
