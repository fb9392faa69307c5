#include "archive/regions/region_list.hpp"

#include <fmt/format.h>

#include "archive/lookup/records.hpp"
#include "archive/lookup/request_lists.hpp"
#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {

RegionList::RegionList(Operation& operation, Cursor& cursor, NameLookup& names, const ExtractRequest& request)
    : request_(request),
      memory_(operation.budget(), 3 * kMiB, "reading regions"),
      decoder_(operation.budget()),
      resolver_(cursor, names, request) {
  std::vector<std::string> paths = joined(request.region_file, request.region_files);
  const std::size_t first_bed = paths.size();
  for (std::string& path : joined(request.bed_file, request.bed_files)) paths.push_back(std::move(path));
  refuse_stdin_twice(cursor.pages.container().name(), paths);
  for (const std::string& path : paths)
    files_.push_back({operation.files().open(path), files_.size() >= first_bed});
}

std::optional<WantedRegion> RegionList::next() {
  for (; !files_.empty(); files_.pop_front()) {
    if (!lines_) lines_.emplace(std::move(files_.front().file), decoder_);
    if (auto wanted = next_in(*lines_)) return wanted;
    lines_.reset();
    has_read_bed_ = false;
  }
  for (;; resolver_.start(request_.regions[listed_++])) {
    if (auto wanted = resolver_.next()) return wanted;
    if (listed_ == request_.regions.size()) return std::nullopt;
  }
}

std::optional<WantedRegion> RegionList::next_in(io::LineReader& lines) {
  for (bool is_new = false;; is_new = true) {
    if (is_new && !lines.next(line_)) return std::nullopt;
    try {
      if (is_new) start_line(lines);
      if (auto wanted = resolver_.next()) return wanted;
    } catch (const BadRegion& error) {
      // In a file of another format, every line would be passed over.
      if (!request_.keep_going || (!has_read_bed_ && is_gff(line_))) lines.fail(error.what());
      return WantedRegion{.warning = fmt::format("{}: line {} is passed over: {}", lines.name(),
                                                 lines.line_number(), error.what()),
                          .is_passed_over = true};
    } catch (const Error& error) {
      lines.fail(error.what());
    }
  }
}

void RegionList::start_line(const io::LineReader& lines) {
  const std::string_view text = ascii::trim(line_);
  if (text.empty()) return;
  if (!files_.front().is_bed) {
    if (is_annotation(text) && !resolver_.names_a_record(text)) return;
    resolver_.start(text == unquoted(text) || resolver_.names_a_record(text) ? text : unquoted(text));
    return;
  }
  if (is_annotation(text)) {
    const std::optional<std::string_view> name = bed_record_of(text);
    if (!name || !(resolver_.has_record(*name) || resolver_.has_record(unescaped(*name)))) return;
  }
  BedLine bed = parse_bed_line(line_, request_.split, request_.circular);
  has_read_bed_ = true;
  const auto place = [&] { return fmt::format("{} line {}", lines.name(), lines.line_number()); };
  if (bed.may_be_rounded) rounded_.add(place());
  if (bed.lacks_strand) without_strand_.add(place());
  resolver_.start(std::move(bed));
}

std::vector<std::string> RegionList::summaries() const {
  std::vector<std::string> lines = resolver_.summaries();
  if (rounded_.count() != 0) {
    lines.push_back(
        "a spreadsheet may have rounded the positions that are written like 1.23E+08; save them as plain "
        "numbers: " +
        rounded_.names());
  }
  if (without_strand_.count() != 0) {
    lines.push_back("the sixth column is not +, - or ., so it is ignored and the strand is taken as +: " +
                    without_strand_.names());
  }
  return lines;
}

}  // namespace slpack::archive
