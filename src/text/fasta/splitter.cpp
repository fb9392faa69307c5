#include "text/fasta/splitter.hpp"

#include <algorithm>
#include <cstring>

#include "text/fasta/characters.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::fasta {

void Splitter::LineStart::pass(std::uint8_t byte) {
  if (is_line_break(byte)) {
    *this = {};
  } else if (mark_bytes_ < kByteOrderMark.size() && byte == bytes_of(kByteOrderMark)[mark_bytes_]) {
    ++mark_bytes_;
  } else {
    possible_ = false;
  }
}

bool Splitter::LineStart::reached() const {
  return possible_ && (mark_bytes_ == 0 || mark_bytes_ == kByteOrderMark.size());
}

template <typename Use>
void Splitter::for_each_batch(Bytes input, const Use& use) {
  while (!input.empty()) {
    input = input.subspan(take(input));
    if (batch_size_ > kStrippedBytes / 2 || input.empty()) {
      use(Bytes(batch_.data(), batch_size_));
      batch_size_ = 0;
    }
  }
}

std::uint64_t Splitter::feed(Bytes input, std::uint8_t* packed, std::uint64_t at, std::uint8_t* hidden) {
  has_runs_ = true;
  std::uint64_t bases = 0;
  for_each_batch(input, [&](Bytes residues) { bases += runs_.feed(residues, packed, at + bases, hidden); });
  return bases;
}

std::uint64_t Splitter::feed(const PackedLines& lines, std::uint8_t* packed, std::uint64_t at,
                             std::uint8_t* hidden) {
  std::uint64_t end = at;
  std::size_t done = 0;
  for (const PackedLines::LineBlock& block : lines.blocks()) {
    end += feed(lines.part().subspan(done, block.begin - done), packed, end, hidden);
    done = block.begin;
    if (state_ != LineState::kResidues || runs_.is_uracil() != block.after_uracil) continue;
    pass_lines(block);
    const std::uint64_t first = end;
    for (const ResidueSpan& span : block.spans) end += runs_.pass(span, end, hidden);
    symbols::copy_bases(lines.packed(), block.first_base, end - first, false, packed, first);
    done = block.end;
  }
  return end - at + feed(lines.part().subspan(done), packed, end, hidden);
}

std::uint64_t Splitter::feed_proteins(Bytes input, std::uint8_t* out) {
  has_runs_ = false;
  std::uint64_t count = 0;
  for_each_batch(input, [&](Bytes residues) {
    std::ranges::copy(residues, out + count);
    count += residues.size();
  });
  return count;
}

void Splitter::finish_sample() {
  if (line_length_ != 0) end_line(false);
  stretches_.finish_file();
  runs_.close_runs();
  in_preamble_ = true;
  state_ = LineState::kBetweenLines;
  line_start_ = {};
}

std::size_t Splitter::take(Bytes input) {
  switch (state_) {
    case LineState::kBetweenLines:
      return take_between_lines(input);
    case LineState::kHeader:
    case LineState::kComment:
      return take_text_line(input);
    case LineState::kHeaderAfterReturn:
      return take_header_line_feed(input);
    case LineState::kResidues:
      return take_residues(input);
    case LineState::kGap:
      break;
  }
  return take_gap(input);
}

std::size_t Splitter::take_between_lines(Bytes input) {
  std::size_t blank = 0;
  while (blank < input.size() && !is_residue(input[blank])) line_start_.pass(input[blank++]);
  if (blank != 0) {
    stretches_.add_text(text_of(input.first(blank)));
    return blank;
  }
  in_preamble_ = in_preamble_ && (input.front() == kPreambleMark || input.front() == kCommentMark);
  if ((is_mark(input.front()) || in_preamble_) && line_start_.reached()) {
    state_ = input.front() == kHeaderMark ? LineState::kHeader : LineState::kComment;
    if (state_ == LineState::kHeader) {
      stretches_.start_header();
      sink_.start_record(runs_.residues() + (has_runs_ ? batch_size_ : 0));
    }
    return take_text_line(input);
  }
  in_preamble_ = false;
  if (const std::size_t taken = take_full_lines(input); taken != 0) return taken;
  state_ = LineState::kResidues;
  line_start_.pass(input.front());
  return take_residues(input);
}

std::size_t Splitter::take_text_line(Bytes input) {
  const std::size_t line_break = find_line_break(input);
  const Bytes text = input.first(std::min(line_break + 1, input.size()));
  stretches_.add_text(text_of(text));
  if (line_break == input.size()) return text.size();
  line_start_ = {};
  if (state_ == LineState::kHeader && text.back() == '\r') {
    state_ = LineState::kHeaderAfterReturn;
  } else {
    if (state_ == LineState::kHeader) stretches_.end_header();
    state_ = LineState::kBetweenLines;
  }
  return text.size();
}

std::size_t Splitter::take_header_line_feed(Bytes input) {
  const Bytes line_feed = input.first(input.front() == '\n' ? 1 : 0);
  stretches_.add_text(text_of(line_feed));
  stretches_.end_header();
  state_ = LineState::kBetweenLines;
  return line_feed.size();
}

std::size_t Splitter::take_residues(Bytes input) {
  const Bytes window = input.first(std::min(input.size(), kStrippedBytes - batch_size_));
  const std::size_t count = leading_residues(window);
  std::memcpy(batch_.data() + batch_size_, window.data(), count);
  batch_size_ += count;
  line_length_ += count;
  if (count == window.size()) return count;
  state_ = LineState::kGap;
  return count + take_gap(input.subspan(count));
}

std::size_t Splitter::take_gap(Bytes input) {
  for (std::size_t taken = 0; taken < input.size(); ++taken) {
    const std::uint8_t byte = input[taken];
    if (is_residue(byte) || gap_size_ == gap_.size()) {
      end_line(is_residue(byte) && !(is_mark(byte) && line_start_.reached()));
      return taken;
    }
    gap_[gap_size_++] = byte;
    line_start_.pass(byte);
  }
  return input.size();
}

/// The short cut for lines that go on with the open stretch. It takes only lines that the states above would
/// add to that stretch too, and leaves the splitter as they would.
std::size_t Splitter::take_full_lines(Bytes input) {
  const std::uint64_t width = stretches_.open_width();
  const std::string_view line_end = stretches_.line_end();
  if (width == 0 || line_end.size() > sizeof(std::uint64_t) || !is_line_break(line_end.back())) return 0;
  const MutableBytes out = MutableBytes(batch_).first(kStrippedBytes).subspan(batch_size_);
  const std::size_t stripped = strip_line_ends(input, width, line_end, out);
  if (stripped == 0) return 0;
  const std::size_t lines = leading_residues(out.first(stripped * width)) / width;
  stretches_.add_full_lines(lines);
  batch_size_ += lines * width;
  return lines * (width + line_end.size());
}

/// Leaves the stretches as the states above would, in the block's last line.
void Splitter::pass_lines(const PackedLines::LineBlock& block) {
  line_length_ += block.head;
  if (block.rest == 0) return;
  stretches_.add_line(line_length_, block.line_end, true);
  std::uint64_t full_lines = (block.rest - 1) / block.width;
  line_length_ = block.rest - full_lines * block.width;
  for (;
       full_lines != 0 && (stretches_.open_width() != block.width || stretches_.line_end() != block.line_end);
       --full_lines) {
    stretches_.add_line(block.width, block.line_end, true);
  }
  stretches_.add_full_lines(full_lines);
}

void Splitter::end_line(bool residue_follows) {
  stretches_.add_line(line_length_, text_of({gap_.data(), gap_size_}), residue_follows);
  line_length_ = 0;
  gap_size_ = 0;
  state_ = LineState::kBetweenLines;
}

}  // namespace slpack::fasta
