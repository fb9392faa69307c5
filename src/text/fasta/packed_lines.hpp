#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "text/fasta/residue_span.hpp"
#include "text/symbols/packed.hpp"
#include "util/units.hpp"

namespace slpack::fasta {

/// The bulk of a Splitter's work on a part of a file, done without knowing what came before it, and so on any
/// thread. It finds what look like regular sequence lines, and packs them. A block may turn out to lie in a
/// header, and the splitter then passes it over; what no block covers, the splitter does itself.
class PackedLines {
 public:
  /// Bytes from within one line up to a residue of that line or a later one: `head` residues, and then `rest`
  /// residues in lines of `width`, each of them after a `line_end`. None of those starts with a mark.
  struct LineBlock {
    std::size_t begin = 0;
    std::size_t end = 0;
    std::uint64_t head = 0;
    std::uint64_t rest = 0;
    std::uint64_t width = 0;
    std::string_view line_end;
    /// It holds only if the last T or U before it was as this says.
    bool after_uracil = false;
    /// Where its bases start in `packed()`.
    std::uint64_t first_base = 0;
    std::span<const ResidueSpan> spans;
  };

  /// Of the part, at most this many are packed.
  static constexpr std::size_t kMostBlocks = 256;
  static constexpr std::size_t kMostSpans = 4096;
  static constexpr std::uint64_t memory(std::size_t most_bytes) {
    return most_bytes / 4 + kMostBlocks * sizeof(LineBlock) + kMostSpans * sizeof(ResidueSpan);
  }

  /// For parts of up to `most_bytes`. With `hides_bases`, letters such as N keep a place among the bases.
  PackedLines(std::size_t most_bytes, bool hides_bases);
  PackedLines(const PackedLines&) = delete;
  PackedLines& operator=(const PackedLines&) = delete;

  /// Forgets the last part. The result depends on the bytes of this one alone.
  void pack(Bytes part);

  [[nodiscard]] Bytes part() const { return part_; }
  /// In order, and apart.
  [[nodiscard]] std::span<const LineBlock> blocks() const { return blocks_; }
  [[nodiscard]] const std::uint8_t* packed() const { return packed_.data(); }

 private:
  /// Returns its end.
  std::size_t pack_block(std::size_t begin);
  /// Packs the lines after the head, which start at `lines`.
  void pack_rest(Bytes lines, LineBlock& block);
  /// Packs up to the first byte that is no residue, or as far as there is room. Returns the count.
  std::size_t pack_residues(Bytes bytes);

  Bytes part_;
  SpanPacker packer_;
  std::vector<LineBlock> blocks_;
  /// Never grows past its capacity, since the blocks point into it.
  std::vector<ResidueSpan> spans_;
  symbols::PackedBuffer packed_;
  std::uint64_t bases_ = 0;
};

}  // namespace slpack::fasta
