#include "archive/restore/join_watch.hpp"

#include <fmt/format.h>

namespace slpack::archive {
namespace {

/// FASTQ, and FASTA that is stored as bytes, have headers too. So a sample's kind alone does not tell.
bool opens_with_header(const Sample& sample, std::string_view head) {
  constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
  if (head.starts_with(kUtf8Mark)) head.remove_prefix(kUtf8Mark.size());
  if (head.starts_with('\n') || head.starts_with('\r')) return false;
  return sample.is_fasta || head.starts_with('>') || head.starts_with('@');
}

}  // namespace

void JoinWatch::begin(const Sample& sample) { starting_ = sample; }

void JoinWatch::add(Bytes bytes) {
  const std::string_view text = text_of(bytes);
  if (text.empty()) return;
  if (starting_) {
    if (is_mid_line_ && opens_with_header(*starting_, text)) unended_.add(last_name_);
    last_name_ = std::move(starting_->name);
    last_has_line_feed_ = false;
    starting_.reset();
  }
  last_has_line_feed_ = last_has_line_feed_ || text.find('\n') != std::string_view::npos;
  // A carriage return ends a line only in a file that has no other kind of ending.
  is_mid_line_ = text.back() != '\n' && (text.back() != '\r' || last_has_line_feed_);
}

std::optional<std::string> JoinWatch::warning() const {
  if (unended_.count() == 0) return std::nullopt;
  const bool is_one = unended_.count() == 1;
  return fmt::format(
      "{} {} {} without a newline, so the next sample's header is glued to {} last line; the bytes are "
      "exact, "
      "but other programs will miss that record; restore to separate files with -C DIR",
      is_one ? "sample" : "samples", unended_.names(), is_one ? "ends" : "end",
      is_one ? "its" : "each one's");
}

}  // namespace slpack::archive
