#include "text/fasta/packed_lines.hpp"

#include <algorithm>
#include <array>

#include "text/fasta/characters.hpp"
#include "text/fasta/line_ends.hpp"

namespace slpack::fasta {
namespace {

/// A splitter packs fewer bytes than this sooner than it takes over a block.
constexpr std::size_t kShortestBlock = 128;

/// The line end at the front of `bytes`, if it is a usual one.
std::string_view usual_line_end(Bytes bytes) {
  for (const std::string_view line_end : {"\n", "\r\n"}) {
    if (text_of(bytes).starts_with(line_end)) return line_end;
  }
  return {};
}

}  // namespace

PackedLines::PackedLines(std::size_t most_bytes, bool hides_bases)
    : packer_{.hides_bases = hides_bases},
      packed_(symbols::packed_size(symbols::Alphabet::kBases, most_bytes)) {
  blocks_.reserve(kMostBlocks);
  spans_.reserve(kMostSpans);
}

void PackedLines::pack(Bytes part) {
  part_ = part;
  packer_.uracil = false;
  blocks_.clear();
  spans_.clear();
  bases_ = 0;
  for (std::size_t at = 0; at < part.size() && blocks_.size() < kMostBlocks && spans_.size() < kMostSpans;) {
    // A line's first byte is left to the splitter, which tells by it what kind of line this is.
    if (is_residue(part[at]) && !is_mark(part[at])) at = pack_block(at + 1);
    at += find_line_break(part.subspan(at)) + 1;
  }
}

std::size_t PackedLines::pack_block(std::size_t begin) {
  const std::size_t first_span = spans_.size();
  LineBlock block{.begin = begin, .after_uracil = packer_.uracil, .first_base = bases_};
  block.head = pack_residues(part_.subspan(begin));
  block.end = begin + block.head;
  block.line_end = usual_line_end(part_.subspan(block.end));
  if (!block.line_end.empty()) pack_rest(part_.subspan(block.end + block.line_end.size()), block);
  if (block.end - begin < kShortestBlock) {
    spans_.resize(first_span);
  } else {
    block.spans = std::span(spans_).subspan(first_span);
    blocks_.push_back(block);
  }
  return block.end;
}

void PackedLines::pack_rest(Bytes lines, LineBlock& block) {
  block.width = leading_residues(lines.first(std::min(lines.size(), kStrippedBytes)));
  if (block.width == 0) return;
  std::array<std::uint8_t, kStrippedBytes + kCopyBlock> residues;
  for (;;) {
    const std::size_t count =
        strip_line_ends(lines, block.width, block.line_end, MutableBytes(residues).first(kStrippedBytes));
    const std::size_t packed = pack_residues(Bytes(residues).first(count * block.width));
    block.rest += packed;
    if (count == 0 || packed != count * block.width) break;
    lines = lines.subspan(count * (block.width + block.line_end.size()));
  }
  block.end += block.rest + divide_up(block.rest, block.width) * block.line_end.size();
}

std::size_t PackedLines::pack_residues(Bytes bytes) {
  std::size_t count = 0;
  while (count < bytes.size() && is_residue(bytes[count]) && spans_.size() < kMostSpans) {
    const ResidueSpan span = packer_.pack(bytes.subspan(count), packed_.data(), bases_);
    spans_.push_back(span);
    bases_ += span.bases();
    count += span.count;
  }
  return count;
}

}  // namespace slpack::fasta
