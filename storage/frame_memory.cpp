#include "storage/frame_memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

namespace slpack::storage {

std::uint64_t FrameMemory::frame_size() {
#ifdef __SANITIZE_THREAD__
  return 0;
#else
  static const auto size = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  return size;
#endif
}

std::uint8_t* FrameMemory::take(std::uint64_t room) {
  if (free_.empty() && released_.empty()) {
    if (parts_.empty() || touched_ == parts_.back().size()) {
      // Addresses are limited too, so they are taken as they are needed.
      parts_.emplace_back(LazyMemory::kHugePage << std::min<std::size_t>(2 + parts_.size(), 7));
      touched_ = 0;
    }
    std::uint8_t* const first = parts_.back().data() + touched_;
    const std::uint64_t step = parts_.back().residency(touched_ + frame_size()) - touched_;
    const bool fits = step <= std::max(room, frame_size());
    if (!fits) madvise(first, step, MADV_NOHUGEPAGE);
    for (std::uint64_t end = step; end != 0; end -= frame_size())
      (fits ? free_ : released_).push_back(first + end - frame_size());
    touched_ += step;
    held_bytes_ += free_bytes();
  }
  if (free_.empty()) held_bytes_ += frame_size();
  std::vector<std::uint8_t*>& list = free_.empty() ? released_ : free_;
  std::uint8_t* const frame = list.back();
  list.pop_back();
  return frame;
}

void FrameMemory::release_free() {
  if (free_.empty()) return;
  // The system would otherwise join what is left into huge pages again, behind the budget's back.
  for (const LazyMemory& part : parts_)
    madvise(part.data(), &part == &parts_.back() ? touched_ : part.size(), MADV_NOHUGEPAGE);
  std::ranges::sort(free_);
  for (auto first = free_.begin(); first != free_.end();) {
    auto last =
        std::adjacent_find(first, free_.end(), [](auto* a, auto* b) { return a + frame_size() != b; });
    if (last == free_.end()) --last;
    madvise(*first, static_cast<std::size_t>(*last - *first) + frame_size(), MADV_DONTNEED);
    first = last + 1;
  }
  released_.insert(released_.end(), free_.begin(), free_.end());
  held_bytes_ -= free_bytes();
  free_.clear();
}

}  // namespace slpack::storage
