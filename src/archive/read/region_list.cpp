#include "archive/read/region_list.hpp"

#include <fmt/core.h>

#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {

RegionList::RegionList(Operation& operation, Cursor& cursor, const ExtractRequest& request)
    : request_(request),
      memory_(operation.budget(), 2 * kMiB, "reading regions"),
      region_decoder_(operation.budget()),
      bed_decoder_(operation.budget()),
      records_(cursor, request.sample) {
  if (!request.region_file.empty())
    region_lines_.emplace(operation.files().open(request.region_file), region_decoder_);
  if (!request.bed_file.empty()) bed_lines_.emplace(operation.files().open(request.bed_file), bed_decoder_);
}

std::optional<WantedRegion> RegionList::next() {
  if (auto wanted = next_in(region_lines_, false)) return wanted;
  if (auto wanted = next_in(bed_lines_, true)) return wanted;
  if (listed_ == request_.regions.size()) return std::nullopt;
  return from_text(request_.regions[listed_++]);
}

std::optional<WantedRegion> RegionList::next_in(std::optional<io::LineReader>& lines, bool is_bed) {
  for (std::string line; lines && lines->next(line);) {
    if (is_annotation(line)) continue;
    try {
      return is_bed ? from_bed(parse_bed_line(line)) : from_text(ascii::trim(line));
    } catch (const Error& error) {
      lines->fail(error.what());
    }
  }
  lines.reset();
  return std::nullopt;
}

WantedRegion RegionList::from_text(std::string_view text) {
  return find(std::string(text), false, [&] { return find_region(records_, text); });
}

WantedRegion RegionList::from_bed(const BedLine& line) {
  return find(fmt::format("{}:{}-{}", line.name, line.interval.begin + 1, line.interval.end), line.reverse,
              [&] { return region_of(records_.get(line.name), line.interval); });
}

WantedRegion RegionList::find(std::string label, bool on_reverse_strand,
                              const std::function<Region()>& look_up) const {
  WantedRegion wanted{std::move(label), on_reverse_strand != request_.reverse_complement};
  try {
    const Region& region = wanted.region.emplace(look_up());
    if (region.begin == region.end || region.clipped) {
      wanted.warning = fmt::format("{} is {}: {} has {} letters, counted from 1", wanted.label,
                                   region.begin == region.end ? "empty" : "clipped", region.record.name,
                                   region.record.length);
    }
  } catch (const NotFound& error) {
    if (!request_.keep_going) throw;
    wanted.warning = error.what();
  }
  return wanted;
}

}  // namespace slpack::archive
