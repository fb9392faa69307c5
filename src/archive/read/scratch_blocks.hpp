#pragma once

#include <array>

#include "storage/file.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::archive {

/// The blocks that one thread read last from a scratch file that only grows. Neighbouring copies mostly have
/// neighbouring sources, so one call to the system serves many of them.
class ScratchBlocks {
 public:
  /// `size` bytes of `file`, which is written up to `end`. They have the slack of a packed text around them,
  /// and last until the next call.
  const std::uint8_t* read(storage::File& file, FileOffset end, FileOffset from, std::uint64_t size);

 private:
  /// Reading this much takes little longer than reading one byte.
  static constexpr std::uint64_t kBlockSize = 4 * kKiB;
  /// Enough for the few sources that a sample goes to and fro between, with stray ones in between.
  static constexpr std::size_t kBlocks = 16;

  struct CachedBlock {
    FileOffset begin;
    FileOffset end;
    symbols::PackedBuffer bytes;
    std::uint64_t last_use = 0;
  };

  std::array<CachedBlock, kBlocks> blocks_;
  std::uint64_t uses_ = 0;
  /// For reads that are longer than half a block.
  symbols::PackedBuffer long_read_;
};

}  // namespace slpack::archive
