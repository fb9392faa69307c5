#include "archive/serve/line_shapes.hpp"

#include <algorithm>

#include "archive/regions/regions.hpp"
#include "text/fasta/characters.hpp"

namespace slpack::archive {
namespace {

class LineCutter {
 public:
  LineCutter(Cursor& cursor, FileOffset start, const std::function<void(const LineShape&)>& visit)
      : cursor_(cursor), line_start_(start), visit_(visit) {}

  void add_text(std::string_view text) {
    while (!text.empty()) {
      const std::size_t end = text.find('\n');
      const std::string_view part = text.substr(0, end);
      if (!line_.is_cut) start_ += part.substr(0, kLongestHeader - start_.size());
      line_.bytes += part.size();
      line_.is_cut = line_.is_cut || line_.bytes != start_.size();
      line_.letters += std::ranges::count_if(bytes_of(part), fasta::is_residue);
      if (end == std::string_view::npos) return;
      end_line();
      text.remove_prefix(end + 1);
    }
  }

  void add_stretch(const fasta::Stretch& stretch) {
    add_text(stretch.text);
    const std::uint64_t width = stretch.width != 0 ? stretch.width : stretch.residues;
    const std::size_t line_feed = stretch.line_end.find('\n');
    const bool is_one_line = line_feed != std::string_view::npos && line_feed + 1 == stretch.line_end.size();
    for (std::uint64_t left = stretch.residues; left != 0;) {
      const std::uint64_t length = std::min(width, left);
      if (is_one_line && line_.bytes == 0) line_.count = left / length;
      left -= line_.count * length;
      add_residues(length);
      add_text(stretch.line_end);
    }
  }

  void finish() {
    if (line_.bytes != 0) end_line();
  }

 private:
  void add_residues(std::uint64_t count) {
    if (line_.bytes == 0) {
      start_ = LineShape::kResidue;
    } else if (!line_.is_cut && start_.front() == fasta::kHeaderMark) {
      // After a lone carriage return, what we took for residues may be the name.
      ByteVector letters(std::min(count, kLongestHeader - start_.size()));
      FileReader(cursor_).read(line_start_ + line_.bytes, letters);
      start_ += text_of(letters);
    }
    line_.is_cut = line_.is_cut || line_.bytes == 0 || line_.bytes + count != start_.size();
    line_.bytes += count;
    line_.letters += count;
  }

  void end_line() {
    ++line_.bytes;
    line_.start = start_;
    visit_(line_);
    line_start_ += line_.count * line_.bytes;
    line_ = {};
    start_.clear();
  }

  Cursor& cursor_;
  FileOffset line_start_;
  const std::function<void(const LineShape&)>& visit_;
  LineShape line_;
  std::string start_;
};

}  // namespace

void for_each_line_shape(Cursor& cursor, const PlacedSample& sample,
                         const std::function<void(const LineShape&)>& visit) {
  LineCutter lines(cursor, {sample.before[SampleExtent::kBytes]}, visit);
  if (!has_records(sample)) {
    LetterReader(cursor).read(region_of(as_record(cursor, sample), {}), false,
                              [&](std::string_view part) { lines.add_text(part); });
    return lines.finish();
  }
  const std::uint64_t end = sample.before[SampleExtent::kBytes] + sample.bytes;
  for (std::uint64_t at = sample.before[SampleExtent::kBytes]; at < end;) {
    const Pinned<LayoutPage> page = cursor.layout.page(LayoutExtent::kBytes, at);
    for (std::size_t row = page->row_at(LayoutExtent::kBytes, at); row < page->size() && at < end; ++row) {
      require(!page->is_plain(row), "a sample disagrees with the layout");
      lines.add_stretch(page->stretch(row));
      at += page->extent(row, LayoutExtent::kBytes);
    }
  }
  lines.finish();
}

}  // namespace slpack::archive
