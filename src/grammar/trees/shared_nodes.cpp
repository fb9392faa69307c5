#include "grammar/trees/shared_nodes.hpp"

#include <algorithm>

namespace slpack::grammar {

SharedNodes::SharedNodes(storage::MemoryBudget& budget, std::uint64_t bytes)
    : nodes_(bytes / kBytesPerNode), counts_(nodes_.size()), memory_(budget) {}

std::uint64_t SharedNodes::allocations() const {
  std::uint64_t sum = 0;
  for (const Allocator& each : allocators_) sum += each.allocations;
  return sum;
}

std::uint64_t SharedNodes::live() const {
  std::uint64_t sum = allocations();
  for (const Allocator& each : allocators_) sum -= each.frees;
  return sum;
}

bool SharedNodes::take_slots(Allocator& own) {
  constexpr std::uint64_t kSlotsAtATime = 4096;
  if (is_full()) return false;
  const std::lock_guard lock(growing_);
  const std::uint64_t end = std::min<std::uint64_t>(slot_count() + kSlotsAtATime, nodes_.size());
  if (is_full() || end == slot_count() ||
      !memory_.try_grow_spare(nodes_.residency(end) + counts_.residency(end) - memory_.bytes())) {
    is_full_ = true;
    return false;
  }
  own.next = slot_count_.exchange(end);
  own.end = end;
  return true;
}

}  // namespace slpack::grammar
