// How a PageCache changes its size. Frames are numbered without gaps, so to shrink it evicts the least
// recently used pages, wherever they lie, and moves the pages of the last frames into their places.

#include <algorithm>
#include <cstring>
#include <span>

#include "storage/page_cache.hpp"

namespace slpack::storage {

std::uint64_t PageCache::held_bytes() const {
  // The frames that fit in the memory already touched count too, or it might never fill its last huge page.
  const std::uint64_t fitting =
      (page_memory_.residency(frame_count_ * page_size() + kOverrun) - kOverrun) >> page_bits_;
  return memory_for(static_cast<std::uint32_t>(std::clamp<std::uint64_t>(fitting, kMinFrames, max_frames_)));
}

EvictionLog& PageCache::eviction_log() {
  if (!eviction_log_) {
    log_reservation_.grow(sizeof(EvictionLog), "a page cache");
    eviction_log_ = std::make_unique<EvictionLog>(max_frames_ * page_size(), page_size());
  }
  return *eviction_log_;
}

void PageCache::set_limit(std::uint64_t bytes) {
  std::uint32_t frames = kMinFrames;
  for (std::uint32_t too_many = max_frames_ + 1; too_many - frames > 1;) {
    const std::uint32_t middle = frames + (too_many - frames) / 2;
    (memory_for(middle) <= bytes ? frames : too_many) = middle;
  }
  frame_limit_ = frames;
  if (pinned_frames_ != 0) {
    // A pinned page cannot move, and a miss needs a frame besides.
    for (std::uint32_t frame = frames + 1; frame <= frame_count_; ++frame) {
      if (frames_[frame].pins != 0) frames = frame;
    }
    frames = std::max(frames, pinned_frames_ + 1);
  }
  if (frames < frame_count_) shrink_to(frames);
}

void PageCache::shrink_to(std::uint32_t frames) {
  const std::span<HeapEntry> heap(heap_, frame_count_);
  for (HeapEntry& entry : heap) {
    Frame& frame = frames_[entry.frame];
    if (frame.pins != 0) frame.last_use = tick_without_hit();
    entry.last_use = frame.last_use;
  }
  std::ranges::sort(heap, {}, &HeapEntry::last_use);  // Still a heap, should a write fail.
  const std::span<HeapEntry> leaving = heap.first(frame_count_ - frames);
  for (const HeapEntry& entry : leaving) vacate(entry.frame);

  auto vacant = leaving.begin();
  for (HeapEntry& entry : heap.last(frames)) {
    if (entry.frame <= frames) continue;
    while (vacant->frame > frames) ++vacant;
    const std::uint32_t place = (vacant++)->frame;
    std::memcpy(data_of(place), data_of(entry.frame), page_size());
    frames_[place] = frames_[entry.frame];
    entry.frame = place;
  }
  std::ranges::copy(heap.last(frames), heap_);
  frame_count_ = frames;
  rebuild_buckets();

  page_memory_.release_after(frames * page_size() + kOverrun);
  frame_memory_.release_after((frames + 1) * sizeof(Frame));
  bucket_memory_.release_after((bucket_mask_ + 1) * sizeof(std::uint32_t));
  heap_memory_.release_after(frames * sizeof(HeapEntry));
  reservation_.shrink(reservation_.bytes() - memory_for(frames));
}

}  // namespace slpack::storage
