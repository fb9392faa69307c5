#pragma once

#include "archive/read/cursor.hpp"

namespace slpack::archive {

/// Rebuilds the original files, any part at a time. Offsets count bytes across all the samples, in order.
class FileReader {
 public:
  /// The most bytes for one call.
  static constexpr std::uint64_t kMaxRead = kMiB;
  /// For reads of that size. The caller accounts for it.
  static constexpr std::uint64_t kMemory = kMaxRead + kMaxRead / 4 + 128 * kKiB;

  /// Symbols that the last read decoded.
  struct Decoded {
    symbols::Block block;
    bool worth_keeping = false;
    symbols::PackedBuffer buffer;
  };

  explicit FileReader(Cursor& cursor);

  void read(FileOffset from, MutableBytes out);

  /// The layout's totals at a byte of the files.
  Extents<LayoutExtent> totals_at(FileOffset offset);
  /// How much of the base text lies before a byte of the files.
  TextPosition bases_before(FileOffset offset) {
    return cursor_.bases_before(totals_at(offset)[LayoutExtent::kResidues]);
  }

  [[nodiscard]] const Decoded& decoded(symbols::Alphabet alphabet) const {
    return alphabet == symbols::Alphabet::kBases ? bases_ : plain_;
  }

 private:
  void decode(symbols::Alphabet alphabet, TextPosition begin, TextPosition end, Decoded& decoded);
  void render(FileOffset from, std::uint64_t first_residue, MutableBytes out);

  Cursor& cursor_;
  Decoded bases_;
  Decoded plain_;
  ByteVector letters_;
};

}  // namespace slpack::archive
