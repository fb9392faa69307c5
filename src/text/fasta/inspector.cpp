#include "text/fasta/inspector.hpp"

#include <algorithm>
#include <array>

#include "text/fasta/characters.hpp"

namespace slpack::fasta {
namespace {

constexpr std::size_t kLongestShownName = 80;

/// Blanks, and the signs for a gap, a stop and an unknown letter, belong in any sequence.
constexpr std::array<bool, 256> sequence_bytes(std::string_view capitals) {
  std::array<bool, 256> table{};
  for (const char letter : capitals) table[letter] = table[ascii::lower(letter)] = true;
  for (const char sign : std::string_view("-.*~? \t")) table[sign] = true;
  return table;
}

/// IUPAC codes, X for what is masked, and I for inosine.
constexpr auto kAmongNucleotides = sequence_bytes("ACGTUNRYSWKMBDHVXI");
constexpr auto kAmongAminoAcids = sequence_bytes("ABCDEFGHIJKLMNOPQRSTUVWXYZ");

}  // namespace

bool Inspector::belongs(std::uint8_t byte) const {
  return (is_nucleotides_ ? kAmongNucleotides : kAmongAminoAcids)[byte];
}

void Inspector::feed(Bytes part) {
  while (!part.empty() && !flaw_) {
    const std::size_t taken = state_ == LinePart::kLineStart  ? take_line_start(part)
                              : state_ == LinePart::kSequence ? take_sequence(part)
                                                              : take_text(part);
    offset_ += taken;
    part = part.subspan(taken);
  }
}

void Inspector::feed(const PackedLines& lines) {
  std::size_t done = 0;
  for (const PackedLines::LineBlock& block : lines.blocks()) {
    feed(lines.part().subspan(done, block.begin - done));
    done = block.begin;
    if (state_ != LinePart::kSequence ||
        !std::ranges::all_of(block.spans, [&](const ResidueSpan& span) { return belongs(span.first); })) {
      continue;
    }
    offset_ += block.end - block.begin;
    done = block.end;
  }
  feed(lines.part().subspan(done));
}

const std::optional<Inspector::Flaw>& Inspector::finish() {
  if (!flaw_ && bare_header_) flaw_ = {Flaw::FlawKind::kEndsInHeader, *bare_header_, record_};
  return flaw_;
}

std::size_t Inspector::take_line_start(Bytes part) {
  const std::uint8_t first = part.front();
  if (is_line_break(first) || kByteOrderMark.find(static_cast<char>(first)) != std::string_view::npos)
    return 1;
  if (first == kHeaderMark) {
    record_.emplace();
    bare_header_ = offset_;
    state_ = LinePart::kName;
    return 1;
  }
  state_ =
      first == kCommentMark || (first == kPreambleMark && !record_) ? LinePart::kText : LinePart::kSequence;
  return 0;
}

std::size_t Inspector::take_text(Bytes part) {
  const std::string_view text = text_of(part.first(find_line_break(part)));
  if (state_ == LinePart::kName && record_) {
    const std::string_view name = text.substr(0, leading_residues(bytes_of(text)));
    record_->append(name.substr(0, kLongestShownName - record_->size()));
    if (name.size() != text.size()) state_ = LinePart::kText;
  }
  if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) flag(part, zero);
  if (text.size() != part.size()) state_ = LinePart::kLineStart;
  return text.size();
}

std::size_t Inspector::take_sequence(Bytes part) {
  std::size_t at = 0;
  if (bare_header_ || !record_) {
    at = std::min(text_of(part).find_first_not_of(ascii::kBlanks), part.size());
    if (at != part.size() && !is_line_break(part[at])) {
      if (!record_) flag(part, at);
      bare_header_.reset();
    }
  }
  while (at < part.size() && !flaw_ && belongs(part[at])) ++at;
  if (at == part.size() || flaw_) return at;
  if (!is_line_break(part[at])) flag(part, at);
  state_ = LinePart::kLineStart;
  return at;
}

void Inspector::flag(Bytes part, std::size_t at) {
  flaw_ = {part[at] == 0 ? Flaw::FlawKind::kZeroByte : Flaw::FlawKind::kForeignText, offset_ + at, record_};
}

}  // namespace slpack::fasta
