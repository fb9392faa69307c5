#include "text/fasta/lines.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "text/fasta/block_copy.hpp"

namespace slpack::fasta {
namespace {

/// From this width on, memcpy is the faster way to copy a line.
constexpr std::uint64_t kWideLine = 512;

std::uint64_t longest_line(const Stretch& stretch) {
  return stretch.width == 0 ? stretch.residues : std::min(stretch.width, stretch.residues);
}

std::uint64_t residues_before(const Stretch& stretch, std::uint64_t offset) {
  if (offset <= stretch.text.size() || stretch.residues == 0) return 0;
  offset -= stretch.text.size();
  const std::uint64_t width = longest_line(stretch);
  const std::uint64_t stride = width + stretch.line_end.size();
  return std::min(stretch.residues, offset / stride * width + std::min(offset % stride, width));
}

/// Copies as much of `from` as fits to the front of `out`, and returns the rest of `out`.
MutableBytes put(Bytes from, MutableBytes out) {
  const std::size_t count = std::min(from.size(), out.size());
  std::copy_n(from.data(), count, out.data());
  return out.subspan(count);
}

/// Writes full lines, and up to kCopyBlock bytes of no meaning after them.
void put_full_lines(const std::uint8_t* residues, std::uint64_t lines, std::size_t width,
                    std::string_view line_end, std::uint8_t* out) {
  std::array<std::uint8_t, kMaxLineEnd + 1> padded{};
  put(bytes_of(line_end), padded);
  for (; lines != 0; --lines) {
    copy_in_blocks(residues, width, out);
    std::memcpy(out + width, padded.data(), padded.size());
    residues += width;
    out += width + line_end.size();
  }
}

}  // namespace

std::uint64_t stretch_bytes(const Stretch& stretch) {
  const std::uint64_t lines = stretch.residues == 0 ? 0 : divide_up(stretch.residues, longest_line(stretch));
  return stretch.text.size() + stretch.residues + lines * stretch.line_end.size();
}

ResidueRange residues_in(const Stretch& stretch, std::uint64_t skip, std::uint64_t take) {
  const std::uint64_t first = residues_before(stretch, skip);
  return {.first = first, .count = residues_before(stretch, skip + take) - first};
}

void render(const Stretch& stretch, std::uint64_t skip, const std::uint8_t* residues, MutableBytes out) {
  const std::uint64_t skipped_text = std::min<std::uint64_t>(skip, stretch.text.size());
  out = put(bytes_of(stretch.text).subspan(skipped_text), out);
  if (out.empty() || stretch.residues == 0) return;

  const Bytes line_end = bytes_of(stretch.line_end);
  const std::uint64_t width = longest_line(stretch);
  const std::uint64_t stride = width + line_end.size();
  std::uint64_t column = (skip - skipped_text) % stride;
  // The residues from the start of the current line on.
  std::uint64_t left = stretch.residues - (skip - skipped_text) / stride * width;
  while (!out.empty() && left != 0) {
    if (column == 0 && width < kWideLine && left >= width && out.size() >= stride + kCopyBlock) {
      const std::uint64_t lines = std::min(left / width, (out.size() - kCopyBlock) / stride);
      put_full_lines(residues, lines, width, stretch.line_end, out.data());
      residues += lines * width;
      left -= lines * width;
      out = out.subspan(lines * stride);
      continue;
    }
    const std::uint64_t length = std::min(left, width);
    const std::uint64_t skipped_residues = std::min(column, length);
    const Bytes line = {residues, std::min<std::uint64_t>(length - skipped_residues, out.size())};
    out = put(line_end.subspan(column - skipped_residues), put(line, out));
    residues += line.size();
    left -= length;
    column = 0;
  }
}

}  // namespace slpack::fasta
