#include "archive/parse/shared_history.hpp"

#include <algorithm>
#include <array>
#include <thread>

namespace slpack::parse {
namespace {

constexpr std::uint64_t kPageBases = SpelledPages::kPageBases;
/// A shorter read than this only checks a candidate. A longer one follows a match.
constexpr std::uint64_t kWorthAPage = 256;
/// What a miss counts as, when caches compete for room. The faults on the way count for the caches that had
/// them.
constexpr double kSecondsToSpell = 2e-6;

using PageBuffer = std::array<std::uint8_t, SpelledPages::kPageBytes + 2 * symbols::kSlack>;

}  // namespace

void SharedHistory::read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                         std::uint64_t at) {
  const TextPosition to = from + count;
  for (TextPosition next = from; next != to;) {
    const std::uint64_t offset = next.value % kPageBases;
    const std::uint64_t part = std::min(to - next, kPageBases - offset);
    const std::uint64_t place = at + (reversed ? to - next - part : next - from);
    if (const std::uint8_t* page = page_at(next)) {
      symbols::copy_bases(page, offset, part, reversed, packed, place);
    } else {
      read_unspelled(next, part, reversed, packed, place);
    }
    next += part;
  }
}

SharedHistory::Lock SharedHistory::take_turn() {
  // Most turns are much shorter than it takes to wake a thread.
  constexpr int kTries = 100;
  Lock lock(mutex_, std::try_to_lock);
  for (int i = 0; !lock && i < kTries && !lock.try_lock(); ++i) std::this_thread::yield();
  if (!lock) lock.lock();
  if (failure_) std::rethrow_exception(failure_);
  return lock;
}

void SharedHistory::read_unspelled(TextPosition from, std::uint64_t count, bool reversed,
                                   std::uint8_t* packed, std::uint64_t at) {
  const std::uint64_t page = from.value / kPageBases;
  Lock lock = take_turn();
  if (!pages_.has_room() || history_.end().value < (page + 1) * kPageBases ||
      !is_worth_spelling(page, count, reversed)) {
    read_grammar(lock, from, count, reversed, packed, at);
    return;
  }
  alignas(symbols::kSlack) PageBuffer buffer{};
  std::uint8_t* const spelled = buffer.data() + symbols::kSlack;
  if (literals_.takes_hints()) read_ahead(page, reversed);
  read_grammar(lock, {page * kPageBases}, kPageBases, false, spelled, 0);
  pages_.eviction_log().missed(page, kSecondsToSpell);
  lock.unlock();
  pages_.add(page, spelled);
  symbols::copy_bases(spelled, from.value % kPageBases, count, reversed, packed, at);
}

bool SharedHistory::has_come_through(std::uint64_t page, std::uint64_t distance, bool backwards) {
  // In reads of the grammar, by all threads.
  constexpr std::uint64_t kLately = 256;
  const std::uint64_t behind = backwards ? page + distance : page - distance;
  const ReadPage& read = read_pages_[behind % read_pages_.size()];
  return read.page == behind && reads_ - read.last_read < kLately && pages_.find(behind) != nullptr;
}

bool SharedHistory::is_worth_spelling(std::uint64_t page, std::uint64_t count, bool backwards) {
  // Checking a candidate takes a few short reads, and following a repeat a few more. Spelling a page for them
  // would touch many more nodes and literals than they do.
  constexpr unsigned kReadsOfRepeat = 40;
  ReadPage& read = read_pages_[page % read_pages_.size()];
  read = {page, read.page == page ? read.reads + 1 : 1, ++reads_};
  return read.reads > kReadsOfRepeat || (count >= kWorthAPage && has_come_through(page, 1, backwards)) ||
         count == kPageBases;
}

void SharedHistory::read_grammar(Lock& lock, TextPosition from, std::uint64_t count, bool reversed,
                                 std::uint8_t* packed, std::uint64_t at) {
  is_on_disk_.store(literals_.takes_hints(), std::memory_order_relaxed);
  if (is_on_disk()) {
    if (storage::Arrivals arrivals = ask_for(from, count); !arrivals.empty()) {
      lock.unlock();
      arrivals.wait();
      lock = take_turn();
    }
  }
  history_.read(from, count, reversed, packed, at);
}

/// A match that has come through the page before is likely to go on. The text is cut into windows, and
/// entering one asks for the next.
void SharedHistory::read_ahead(std::uint64_t page, bool backwards) {
  // Room for hints is shared by the matches of all threads.
  constexpr std::uint64_t kPartsPerWindow = 16;
  constexpr std::uint64_t kLargestWindow = 32;
  const std::uint64_t window =
      std::clamp<std::uint64_t>(literals_.hint_room() / kPartsPerWindow, 1, kLargestWindow);
  if (!has_come_through(page, 1, backwards)) return;
  const std::uint64_t left_in_window = backwards ? page % window : window - 1 - page % window;
  const bool has_asked = has_come_through(page, 2, backwards);
  if (has_asked && left_in_window != window - 1) return;
  const std::uint64_t nearest = has_asked ? window : 0;
  const std::uint64_t farthest = left_in_window + window;
  const std::uint64_t first = backwards ? page - std::min(page, farthest) : page + nearest;
  const std::uint64_t end = backwards ? page + 1 - std::min(page + 1, nearest) : page + farthest + 1;
  ask_for({first * kPageBases}, (end - first) * kPageBases);
}

void SharedHistory::will_need(std::span<const TextPosition> positions) {
  // What following a repeat reads on either side of its seed.
  constexpr std::uint64_t kAround = 2048;
  if (positions.empty()) return;
  const Lock lock = take_turn();
  for (const TextPosition position : positions) {
    if (page_at(position) == nullptr) ask_for(position - std::min(position.value, kAround), 2 * kAround);
  }
}

storage::Arrivals SharedHistory::ask_for(TextPosition from, std::uint64_t count) {
  storage::Arrivals arrivals;
  if (from >= history_.end() || count == 0) return arrivals;
  // Neighbouring pages make one request.
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  history_.literal_pages(from, std::min(count, history_.end() - from),
                         [&](storage::PageId id, std::uint64_t pages) {
                           const auto first = static_cast<std::uint64_t>(id);
                           if (first > end || first + pages < begin) {
                             literals_.will_need(storage::PageId{begin}, end - begin, arrivals);
                             begin = end = first;
                           }
                           begin = std::min(begin, first);
                           end = std::max(end, first + pages);
                         });
  literals_.will_need(storage::PageId{begin}, end - begin, arrivals);
  return arrivals;
}

void SharedHistory::keep(const symbols::Block& block) {
  alignas(symbols::kSlack) PageBuffer buffer{};
  for (std::uint64_t page = divide_up(block.start.value, kPageBases); page < block.end().value / kPageBases;
       ++page) {
    // A page that is being read is worth more than one that may be.
    if (!pages_.has_room_to_spare()) return;
    symbols::copy_bases(block.packed, page * kPageBases - block.start.value, kPageBases, false,
                        buffer.data() + symbols::kSlack, 0);
    pages_.add(page, buffer.data() + symbols::kSlack);
  }
}

void SharedHistory::append(const symbols::Block& block, std::span<const Copy> copies) {
  const Lock lock = take_turn();
  try {
    history_.append_block(block, copies);
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

}  // namespace slpack::parse
