#pragma once

#include <cstddef>
#include <cstdint>

namespace slpack::storage {

/// Zeroed, page-aligned address space that becomes resident only where it is touched, and goes back to the
/// operating system on destruction. Its owner accounts for it. A page on either side may be read, as
/// text/symbols/packed.hpp requires.
class LazyMemory {
 public:
  /// Everything past the first `kHugePage` bytes becomes resident in steps of this size.
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;

  explicit LazyMemory(std::size_t size);
  LazyMemory(const LazyMemory&) = delete;
  LazyMemory& operator=(const LazyMemory&) = delete;
  ~LazyMemory();

  [[nodiscard]] std::uint8_t* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// The bytes that are resident once the first `touched` have been written.
  [[nodiscard]] std::uint64_t residency(std::uint64_t touched) const;

 private:
  void* mapping_;
  std::size_t mapping_size_;
  std::uint8_t* data_;
  std::size_t size_;
};

}  // namespace slpack::storage
