#include "storage/lazy_memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>

#include "slpack/error.hpp"
#include "util/process_limits.hpp"
#include "util/units.hpp"

namespace slpack::storage {

LazyMemory::LazyMemory(std::size_t size) : mapping_size_(size + 2 * kHugePage), size_(size) {
  mapping_ = mmap(nullptr, mapping_size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                  -1, 0);
  if (mapping_ == MAP_FAILED) {
    throw Error(
        fmt::format("the system refused {} MiB of memory; {}", divide_up(size, kMiB), memory_advice()));
  }
  data_ = static_cast<std::uint8_t*>(mapping_) +
          (kHugePage - reinterpret_cast<std::uintptr_t>(mapping_) % kHugePage);
  // Small pages at the start keep short runs quick, and at the end keep residency within `size`.
  // Both calls are hints, and may fail.
  madvise(mapping_, mapping_size_, MADV_NOHUGEPAGE);
  const std::size_t whole = size / kHugePage * kHugePage;
  if (whole > kHugePage) madvise(data_ + kHugePage, whole - kHugePage, MADV_HUGEPAGE);
}

LazyMemory::~LazyMemory() { munmap(mapping_, mapping_size_); }

}  // namespace slpack::storage
