#include "text/fasta/stretch_builder.hpp"

#include <algorithm>

#include "text/fasta/characters.hpp"

namespace slpack::fasta {
namespace {

/// The line end that a stretch takes from the gap after its first line. Between two sequence lines that is
/// all of the gap, so that double spacing is as regular as any other layout.
std::string_view line_end_in(std::string_view gap, bool residue_follows) {
  if (residue_follows && gap.size() <= kMaxLineEnd) return gap;
  std::size_t size = 0;
  while (size < gap.size() && !is_line_break(gap[size])) ++size;
  size += gap.substr(size).starts_with("\r\n") ? 2 : 1;
  return gap.substr(0, std::min(size, kMaxLineEnd));
}

}  // namespace

void StretchBuilder::start_header() {
  close_stretch();
  starts_record_ = true;
}

void StretchBuilder::add_text(std::string_view text) {
  while (!text.empty()) {
    if (!takes_text_ || text_.size() == kMaxStretchText) close_stretch();
    const std::string_view part = text.substr(0, kMaxStretchText - text_.size());
    text_ += part;
    text.remove_prefix(part.size());
  }
}

void StretchBuilder::add_line(std::uint64_t length, std::string_view gap, bool residue_follows) {
  if (length <= open_width() && gap.starts_with(line_end_)) {
    takes_lines_ = length == first_line_;
  } else {
    if (residues_ != 0) close_stretch();
    first_line_ = length;
    const std::string_view line_end = line_end_in(gap, residue_follows);
    if (line_end != line_end_) line_end_ = line_end;
    takes_lines_ = true;
    takes_text_ = false;
  }
  residues_ += length;
  add_text(gap.substr(line_end_.size()));
}

void StretchBuilder::finish_file() {
  close_stretch();
  width_ = 0;
  line_end_.assign(1, '\n');
}

void StretchBuilder::close_stretch() {
  if (residues_ > first_line_) {
    width_ = first_line_;
  } else if (residues_ > width_) {
    width_ = 0;
  }
  if (!text_.empty() || residues_ != 0) {
    sink_.add_stretch({.starts_record = starts_record_,
                       .text = text_,
                       .residues = residues_,
                       .width = width_,
                       .line_end = line_end_});
  }
  starts_record_ = false;
  takes_text_ = true;
  takes_lines_ = false;
  text_.clear();
  residues_ = 0;
  first_line_ = 0;
}

}  // namespace slpack::fasta
