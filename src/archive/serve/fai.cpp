#include "archive/serve/fai.hpp"

#include <fmt/format.h>

#include "archive/serve/line_shapes.hpp"
#include "slpack/error.hpp"
#include "storage/string_map.hpp"

namespace slpack::archive {
namespace {

constexpr char kFastaMark = '>';
constexpr char kFastqMark = '@';
constexpr char kPlus = '+';

/// An index gives one width for each record, so every line of a record but the last must be as long as its
/// first. A shorter line, or a blank one, ends the sequence.
class FaiWriter {
 public:
  FaiWriter(Cursor& cursor, const PlacedSample& sample, const std::function<void(std::string_view)>& write)
      : archive_(cursor.pages.container().name()), sample_(sample), write_(write) {
    storage::Workspace& workspace = cursor.pages.workspace();
    // Setting up the table takes longer than all the rest for one record.
    if (sample.records != 1) names_.emplace(workspace);
  }

  void add(LineShape lines) {
    while (lines.count != 0) {
      const std::uint64_t taken = take(lines);
      offset_ += taken * lines.bytes;
      line_number_ += taken;
      lines.count -= taken;
    }
  }

  void finish() {
    if (mark_ == 0) refuse("it has no record");
    if (!entry_.is_whole) refuse(fmt::format("its last record, '{}', is empty or cut short", entry_.name));
    write_entry();
  }

 private:
  enum class Expected { kHeader, kSequence, kQualityMark, kQualities };
  struct FaiEntry {
    std::string name;
    std::uint64_t length = 0;
    std::uint64_t offset = 0;
    std::uint64_t line_letters = 0;
    std::uint64_t line_bytes = 0;
    std::uint64_t qualities = 0;
    std::uint64_t quality_offset = 0;
    bool is_whole = false;
  };

  /// Returns how many of the lines it dealt with.
  std::uint64_t take(const LineShape& lines) {
    const bool is_empty = lines.start.empty();
    const char first = is_empty ? '\n' : lines.start.front();
    if (expected_ == Expected::kHeader) {
      if (!is_empty && (lines.start != "\r" || lines.is_cut || is_last(lines))) take_header(lines);
    } else if (first == mark_ && (mark_ == kFastaMark || entry_.is_whole)) {
      take_header(lines);
    } else if (is_empty && (mark_ == kFastaMark || entry_.is_whole)) {
      expected_ = Expected::kHeader;
    } else if (is_empty) {
      refuse_line("is blank");
    } else if (expected_ == Expected::kQualities) {
      take_qualities(lines);
    } else if (mark_ == kFastqMark && first == kPlus) {
      entry_.quality_offset = offset_ + lines.bytes;
      expected_ = Expected::kQualities;
    } else if (expected_ == Expected::kQualityMark) {
      refuse_line("should start with '+'");
    } else {
      return take_sequence(lines);
    }
    return 1;
  }

  void take_header(const LineShape& line) {
    constexpr std::string_view kBlanks = " \t\v\f\r";
    if (mark_ == 0 && line.start.front() != kFastqMark) mark_ = kFastaMark;
    if (mark_ == 0) mark_ = kFastqMark;
    if (line.start.front() != mark_) {
      refuse_line(entry_.line_bytes == 0 ? "is no header"
                                         : "is no header, though a short or blank line came before it");
    }
    if (entry_.is_whole) write_entry();
    const std::size_t begin = std::min(line.start.find_first_not_of(kBlanks, 1), line.start.size());
    const std::size_t end = line.start.find_first_of(kBlanks, begin);
    if (end == std::string_view::npos && line.is_cut) refuse_line("has a name of over 1 MiB");
    const std::string_view name = line.start.substr(begin, end - begin);
    entry_ = {.name = std::string(name.substr(0, name.find('\0'))), .offset = offset_ + line.bytes};
    expected_ = Expected::kSequence;
  }

  std::uint64_t take_sequence(const LineShape& lines) {
    if (entry_.line_bytes == 0) {
      entry_.line_bytes = lines.bytes;
      entry_.line_letters = lines.letters;
    }
    if (lines.bytes > entry_.line_bytes) refuse_line("is longer than those before it");
    const bool is_short = lines.bytes < entry_.line_bytes;
    if (is_short) expected_ = mark_ == kFastaMark ? Expected::kHeader : Expected::kQualityMark;
    const std::uint64_t taken = is_short ? 1 : lines.count;
    entry_.length += taken * lines.letters;
    entry_.is_whole = mark_ == kFastaMark;
    return taken;
  }

  void take_qualities(const LineShape& line) {
    entry_.qualities += line.letters;
    entry_.is_whole = entry_.qualities == entry_.length;
    if (line.bytes > entry_.line_bytes || entry_.qualities > entry_.length ||
        (line.bytes < entry_.line_bytes && !entry_.is_whole))
      refuse_line("has qualities that do not line up with the sequence");
  }

  void write_entry() {
    if (names_ && names_->add(entry_.name)) return;
    write_(fmt::format("{}\t{}\t{}\t{}\t{}{}\n", entry_.name, entry_.length, entry_.offset,
                       entry_.line_letters, entry_.line_bytes,
                       mark_ == kFastqMark ? fmt::format("\t{}", entry_.quality_offset) : ""));
  }

  /// Whether the file ends in this line, before a line feed.
  [[nodiscard]] bool is_last(const LineShape& line) const { return offset_ + line.bytes > sample_.bytes; }

  [[noreturn]] void refuse_line(std::string_view fault) const {
    refuse(fmt::format("line {}{} {}", line_number_,
                       entry_.offset == 0 ? "" : fmt::format(", in '{}',", entry_.name), fault));
  }
  [[noreturn]] void refuse(std::string_view cause) const {
    throw NotIndexable(archive_, fmt::format("sample {} can have no .fai: {}", sample_.name, cause));
  }

  const std::string& archive_;
  const PlacedSample& sample_;
  const std::function<void(std::string_view)>& write_;
  std::optional<storage::StringMap> names_;
  /// What starts the file's headers, once one has been seen.
  char mark_ = 0;
  Expected expected_ = Expected::kHeader;
  FaiEntry entry_;
  std::uint64_t offset_ = 0;
  std::uint64_t line_number_ = 1;
};

}  // namespace

void write_fai(Cursor& cursor, const PlacedSample& sample,
               const std::function<void(std::string_view)>& write) {
  FaiWriter writer(cursor, sample, write);
  for_each_line_shape(cursor, sample, [&](const LineShape& lines) { writer.add(lines); });
  writer.finish();
}

}  // namespace slpack::archive
