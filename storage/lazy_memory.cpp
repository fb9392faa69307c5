#include "storage/lazy_memory.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include "slpack/error.hpp"
#include "util/process_limits.hpp"
#include "util/units.hpp"

namespace slpack::storage {

LazyMemory::LazyMemory(std::size_t size) : size_(size) {
  // The margins hold the pages on either side, and are aligned for huge pages only if any will be used.
  constexpr std::size_t kLargestSystemPage = 64 * kKiB;
  const std::size_t margin = size >= 2 * kHugePage ? kHugePage : kLargestSystemPage;
  mapping_size_ = size + 2 * margin;
  mapping_ = mmap(nullptr, mapping_size_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                  -1, 0);
  if (mapping_ == MAP_FAILED) {
    throw Error(
        fmt::format("the system refused {} MiB of memory; {}", divide_up(size, kMiB), memory_advice()));
  }
  data_ =
      static_cast<std::uint8_t*>(mapping_) + (margin - reinterpret_cast<std::uintptr_t>(mapping_) % margin);
  // Small pages at the start keep short runs quick, and at the end keep residency within `size`.
  // Both calls are hints, and may fail.
  madvise(mapping_, mapping_size_, MADV_NOHUGEPAGE);
  const std::size_t whole = size / kHugePage * kHugePage;
  if (whole > kHugePage) madvise(data_ + kHugePage, whole - kHugePage, MADV_HUGEPAGE);
}

LazyMemory::~LazyMemory() { munmap(mapping_, mapping_size_); }

std::uint64_t LazyMemory::residency(std::uint64_t touched) const {
  static const auto system_page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  const bool in_huge_page = touched > kHugePage && touched <= size_ / kHugePage * kHugePage;
  const std::uint64_t step = in_huge_page ? kHugePage : system_page;
  return divide_up(touched, step) * step;
}

}  // namespace slpack::storage
