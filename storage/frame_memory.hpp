#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "storage/lazy_memory.hpp"

namespace slpack::storage {

/// The buffer pool's memory for pages of the system's own size. It is mapped in large parts, so that the
/// processor sees huge pages, but can be given back page by page. For one thread at a time.
class FrameMemory {
 public:
  /// 0 under TSan, which takes the loads that run past the end of a page for races with its neighbour's
  /// writer.
  [[nodiscard]] static std::uint64_t frame_size();

  /// Resident, whether taken or free.
  [[nodiscard]] std::uint64_t held_bytes() const { return held_bytes_; }
  [[nodiscard]] std::uint64_t free_bytes() const { return free_.size() * frame_size(); }

  /// Unless there is a free frame, held_bytes rises by one, or by a huge page if that fits in `room`.
  [[nodiscard]] std::uint8_t* take(std::uint64_t room);
  void give_back(std::uint8_t* frame) { free_.push_back(frame); }
  /// Returns the free frames to the system.
  void release_free();

 private:
  std::deque<LazyMemory> parts_;
  /// Bytes of the last part whose frames have been put in the lists.
  std::uint64_t touched_ = 0;
  std::uint64_t held_bytes_ = 0;
  std::vector<std::uint8_t*> free_;
  /// Free, and not resident.
  std::vector<std::uint8_t*> released_;
};

}  // namespace slpack::storage
