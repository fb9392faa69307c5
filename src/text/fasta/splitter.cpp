#include "text/fasta/splitter.hpp"

#include <algorithm>
#include <cstring>

#include "text/fasta/characters.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::fasta {
namespace {

/// Copies the first `width` bytes of up to `limit` lines, for as long as each is followed by `line_end` and
/// is neither a header nor a comment. Returns the number of lines. Reads kCopyBlock bytes past the last.
std::size_t strip_line_ends(const std::uint8_t* in, std::size_t limit, std::size_t width,
                            std::string_view line_end, std::uint8_t* out) {
  std::uint64_t expected = 0;
  std::uint64_t mask = 0;
  for (std::size_t i = 0; i < line_end.size(); ++i) {
    expected |= std::uint64_t{static_cast<std::uint8_t>(line_end[i])} << (8 * i);
    mask |= std::uint64_t{0xFF} << (8 * i);
  }
  std::size_t lines = 0;
  for (; lines < limit && (symbols::load_word(in + width) & mask) == expected && !is_mark(*in); ++lines) {
    copy_in_blocks(in, width, out);
    in += width + line_end.size();
    out += width;
  }
  return lines;
}

}  // namespace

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
    if (batch_size_ > kBatch / 2 || input.empty()) {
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
  const Bytes window = input.first(std::min(input.size(), kBatch - batch_size_));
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
  if (width == 0 || input.size() < kCopyBlock) return 0;
  if (line_end.size() > sizeof(std::uint64_t) || !is_line_break(line_end.back())) return 0;
  const std::uint64_t stride = width + line_end.size();
  const std::size_t limit = std::min((input.size() - kCopyBlock) / stride, (kBatch - batch_size_) / width);
  std::uint8_t* out = batch_.data() + batch_size_;
  const std::size_t stripped = strip_line_ends(input.data(), limit, width, line_end, out);
  if (stripped == 0) return 0;
  const std::size_t lines = leading_residues({out, stripped * width}) / width;
  stretches_.add_full_lines(lines);
  batch_size_ += lines * width;
  return lines * stride;
}

void Splitter::end_line(bool residue_follows) {
  stretches_.add_line(line_length_, text_of({gap_.data(), gap_size_}), residue_follows);
  line_length_ = 0;
  gap_size_ = 0;
  state_ = LineState::kBetweenLines;
}

}  // namespace slpack::fasta
