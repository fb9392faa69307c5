#include "io/decoder_heap.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "slpack/error.hpp"
#include "util/units.hpp"

namespace slpack::io {
namespace {

/// A block of this size or more is a window. A smaller one is charged in full.
constexpr std::size_t kWindowBytes = 512 * kKiB;
/// What a decoder touches beyond the bytes it has delivered: zstd keeps an input block, an output block and
/// that block's literals there.
constexpr std::size_t kLookahead = 512 * kKiB;

void* map_lazily(std::size_t bytes) {
  void* address =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (address == MAP_FAILED) return nullptr;
  madvise(address, bytes, MADV_NOHUGEPAGE);  // A huge page would be resident long before it is filled.
  return address;
}

}  // namespace

void* DecoderHeap::allocate(std::size_t bytes) noexcept {
  try {
    blocks_.reserve(blocks_.size() + 1);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
  void* address = bytes >= kWindowBytes ? map_lazily(bytes) : std::malloc(bytes);
  if (address != nullptr) blocks_.push_back({address, bytes});
  return address;
}

void DecoderHeap::release(void* address) noexcept {
  const auto block = std::ranges::find(blocks_, address, &Allocation::address);
  if (block == blocks_.end()) return;
  if (block->bytes >= kWindowBytes) {
    munmap(address, block->bytes);
  } else {
    std::free(address);
  }
  blocks_.erase(block);
}

void DecoderHeap::charge(std::uint64_t produced) {
  std::uint64_t resident = 0;
  std::uint64_t allocated = 0;
  for (const Allocation& block : blocks_) {
    resident += std::min<std::uint64_t>(block.bytes, produced + kStepBytes + kLookahead);
    allocated += block.bytes;
  }
  cover(resident, allocated);
}

void DecoderHeap::cover(std::uint64_t now, std::uint64_t at_most) {
  memory_.used += now - std::exchange(covered_, now);
  storage::Reservation& held = memory_.held;
  if (memory_.used <= held.bytes() || held.try_grow(memory_.used - held.bytes()))
    return held.touch_only(memory_.used);
  throw BudgetTooSmall(
      file_name_,
      fmt::format("unpacking it needs {}{} MiB, which the memory budget cannot spare; raise --memory, "
                  "or unpack the file first",
                  now < at_most ? "up to " : "", divide_up(at_most, kMiB)));
}

}  // namespace slpack::io
