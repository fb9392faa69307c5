#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "io/decoder.hpp"

namespace slpack::io {

/// The allocator of one decoder, which keeps its resident memory inside the budget.
///
/// A header may ask for a window of gigabytes, but a decoder fills its window from the start, so only as much
/// as it has produced is resident. Large blocks are therefore mapped lazily, charged as the output grows, and
/// unmapped when freed.
class DecoderHeap {
 public:
  /// The most that a decoder may produce between two calls of `charge`.
  static constexpr std::size_t kStepBytes = std::size_t{256} << 10;

  DecoderHeap(std::string file_name, DecoderMemory& memory)
      : file_name_(std::move(file_name)), memory_(memory) {}
  DecoderHeap(const DecoderHeap&) = delete;
  DecoderHeap& operator=(const DecoderHeap&) = delete;
  ~DecoderHeap() = default;

  /// Null if the system refuses. Both are called from C, so neither throws.
  [[nodiscard]] void* allocate(std::size_t bytes) noexcept;
  void release(void* address) noexcept;

  /// Covers the next step of a decoder that has put `produced` bytes through its window, or throws.
  void charge(std::uint64_t produced);
  /// Covers a decoder that allocates `bytes` by itself, or throws.
  void charge_fixed(std::uint64_t bytes) { cover(bytes, bytes); }

 private:
  struct Allocation {
    void* address;
    std::size_t bytes;
  };

  void cover(std::uint64_t now, std::uint64_t at_most);

  std::string file_name_;
  DecoderMemory& memory_;
  /// Its own part of what is used.
  std::uint64_t covered_ = 0;
  std::vector<Allocation> blocks_;
};

}  // namespace slpack::io
