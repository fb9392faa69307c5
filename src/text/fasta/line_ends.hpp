#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "text/fasta/block_copy.hpp"
#include "text/fasta/characters.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::fasta {

/// So many residues wait without their line ends, to be packed in bulk. They stay in the L1 cache.
inline constexpr std::size_t kStrippedBytes = 8 * kKiB;

/// Copies the first `width` bytes of each line to `out`, for as long as they fit and the line is followed by
/// `line_end`, of up to 8 bytes, and is neither a header nor a comment. Returns the number of lines. It
/// leaves those in the last kCopyBlock bytes of `lines`, and may write as many past `out`.
inline std::size_t strip_line_ends(Bytes lines, std::size_t width, std::string_view line_end,
                                   MutableBytes out) {
  if (lines.size() < kCopyBlock) return 0;
  std::uint64_t expected = 0;
  std::uint64_t mask = 0;
  for (std::size_t i = 0; i < line_end.size(); ++i) {
    expected |= std::uint64_t{static_cast<std::uint8_t>(line_end[i])} << (8 * i);
    mask |= std::uint64_t{0xFF} << (8 * i);
  }
  const std::size_t stride = width + line_end.size();
  const std::size_t limit = std::min((lines.size() - kCopyBlock) / stride, out.size() / width);
  const std::uint8_t* from = lines.data();
  std::uint8_t* to = out.data();
  std::size_t count = 0;
  for (; count < limit && (symbols::load_word(from + width) & mask) == expected && !is_mark(*from); ++count) {
    copy_in_blocks(from, width, to);
    from += stride;
    to += width;
  }
  return count;
}

}  // namespace slpack::fasta
