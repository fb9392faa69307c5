#include "archive/parse/spelled_pages.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>

namespace slpack::parse {
namespace {

/// With twice as many entries as frames, few pages push others out of the table.
constexpr std::uint64_t table_size(std::uint64_t frames) { return 2 * std::bit_ceil(frames); }
/// A frame's part of the table, at its largest, and of the two lists.
constexpr std::uint64_t kBookkeeping = 5 * sizeof(std::uint64_t) + sizeof(std::uint32_t);
/// However few pages came lately, room is made for this many: those of a few batches.
constexpr std::uint64_t kLeastRoom = 512;

}  // namespace

SpelledPages::SpelledPages(storage::MemoryBudget& budget, std::uint64_t most_bytes)
    : reservation_(budget),
      evictions_(most_bytes, kFrameBytes),
      frames_(std::min(most_bytes / (kFrameBytes + kBookkeeping), kFrameMask) * kFrameBytes),
      table_(table_size(frames_.size() / kFrameBytes)),
      pages_(frames_.size() / kFrameBytes),
      free_(pages_.size()) {}

void SpelledPages::add(std::uint64_t page, const std::uint8_t* packed) {
  const std::uint64_t turn = wanted_.fetch_add(1, std::memory_order_relaxed);
  if (turn >= room_) return;
  const std::uint32_t frame = free_[turn];
  std::memcpy(data_of(frame), packed, kPageBytes);
  pages_[frame] = page;
  std::atomic_ref(table_[page & table_mask_])
      .store((page + 1) << kPageShift | frame, std::memory_order_release);
}

void SpelledPages::lend(std::uint64_t bytes) {
  lent_ = bytes;
  if (pay_for(frame_count_)) return;
  shrink_to(frames_within(reservation_.bytes() + lent_));
}

void SpelledPages::set_limit(std::uint64_t bytes) {
  limit_ = bytes;
  shrink_to(frames_within(limit_ + lent_));
  pay_for(frame_count_);
}

void SpelledPages::tidy() {
  const auto free = std::span(free_).first(room_);
  room_ = std::remove_if(free.begin(), free.end(),
                         [&](std::uint32_t frame) { return pages_[frame] != kNoPage; }) -
          free.begin();
  // Half is to spare, and the next round may be longer.
  const std::uint64_t wanted = std::max(3 * wanted_.exchange(0), kLeastRoom);
  const std::uint64_t frames =
      std::min(frames_within(limit_ + lent_), frame_count_ + wanted - std::min(wanted, room_));
  if (frames > frame_count_ && pay_for(frames)) grow_to(frames);

  while (room_ < std::min(wanted, frame_count_ / 2)) {
    hand_ = (hand_ + 1) % frame_count_;
    if (pages_[hand_] == kNoPage) continue;
    std::uint64_t* const entry = entry_of(hand_);
    if (entry != nullptr && (*entry & kUsed) != 0) {
      *entry &= ~kUsed;
      continue;
    }
    if (entry != nullptr) {
      *entry = 0;
      evictions_.evicted(pages_[hand_]);
    }
    set_free(hand_);
  }
}

std::uint64_t SpelledPages::memory_for(std::uint64_t frames) const {
  return frames_.residency(frames * kFrameBytes) + std::max(frames, most_frames_) * kBookkeeping;
}

std::uint64_t SpelledPages::frames_within(std::uint64_t bytes) const {
  std::uint64_t frames = std::min<std::uint64_t>(bytes / (kFrameBytes + kBookkeeping), pages_.size());
  while (frames != 0 && memory_for(frames) > bytes) --frames;
  return frames;
}

bool SpelledPages::pay_for(std::uint64_t frames) {
  const std::uint64_t due = memory_for(frames) - std::min(lent_, memory_for(frames));
  if (due > reservation_.bytes()) return reservation_.try_grow_cache(due - reservation_.bytes());
  reservation_.shrink(reservation_.bytes() - due);
  return true;
}

std::uint64_t* SpelledPages::entry_of(std::uint64_t frame) {
  std::uint64_t& entry = table_[pages_[frame] & table_mask_];
  return (entry & ~kUsed) == ((pages_[frame] + 1) << kPageShift | frame) && entry != 0 ? &entry : nullptr;
}

void SpelledPages::set_free(std::uint64_t frame) {
  pages_[frame] = kNoPage;
  free_[room_++] = static_cast<std::uint32_t>(frame);
}

void SpelledPages::shrink_to(std::uint64_t frames) {
  if (frames >= frame_count_) return;
  for (; frame_count_ != frames; --frame_count_) {
    if (std::uint64_t* const entry = entry_of(frame_count_ - 1)) *entry = 0;
  }
  frames_.release_after(frames * kFrameBytes);
  const auto free = std::span(free_).first(room_);
  room_ = std::remove_if(free.begin(), free.end(), [&](std::uint32_t frame) { return frame >= frames; }) -
          free.begin();
}

void SpelledPages::grow_to(std::uint64_t frames) {
  while (frame_count_ < frames) set_free(frame_count_++);
  most_frames_ = std::max(most_frames_, frames);
  // When the table doubles, an entry stays or moves to the new half.
  for (; table_mask_ + 1 < table_size(frames); table_mask_ = 2 * table_mask_ + 1) {
    for (std::uint64_t place = 0; place <= table_mask_; ++place) {
      const std::uint64_t page = (table_[place] >> kPageShift) - 1;
      if (table_[place] != 0 && (page & (table_mask_ + 1)) != 0)
        std::swap(table_[place], table_[place + table_mask_ + 1]);
    }
  }
}

}  // namespace slpack::parse
