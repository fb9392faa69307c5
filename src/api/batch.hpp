#pragma once

#include <vector>

#include "archive/columns.hpp"
#include "base/copy.hpp"
#include "parse/parser.hpp"
#include "symbols/block.hpp"

namespace slpack::api {

/// What goes through the stages of compression together: a block of one text, and the pages made on the way.
struct Batch {
  /// A source stops filling a batch once it has this many symbols, and overshoots by at most kMaxStep.
  static constexpr std::uint64_t kSymbols = kMiB;
  static constexpr std::uint64_t kMaxStep = 256 * kKiB;
  /// Likewise for the bytes of its pages.
  static constexpr std::uint64_t kPageBytes = 256 * kKiB;
  static constexpr std::uint64_t kMemory =
      kSymbols + kMaxStep + parse::kMaxCopiesInBlock * sizeof(Copy) + 2 * kMiB;

  [[nodiscard]] symbols::Block block() const { return {packed.data(), start, size}; }
  [[nodiscard]] bool is_full() const { return size >= kSymbols; }
  /// Makes room for one more step.
  std::uint8_t* room() {
    packed.grow_to(symbols::packed_size(alphabet, size == 0 ? kMaxStep : kSymbols + kMaxStep));
    return packed.data();
  }

  symbols::Alphabet alphabet = symbols::Alphabet::kBases;
  symbols::PackedBuffer packed;
  TextPosition start;
  std::uint64_t size = 0;
  std::vector<Copy> copies;
  archive::Outbox pages;
};

/// Where the batches of an archive come from.
class BatchSource {
 public:
  virtual ~BatchSource() = default;

  /// Sets the alphabet, symbols and pages of an empty batch. False once there is nothing more. Where batches
  /// end depends on the input alone, since it shapes the archive.
  virtual bool fill(Batch& batch) = 0;
};

}  // namespace slpack::api
