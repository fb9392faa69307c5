#pragma once

// BED lines as people and programs write them. Nothing here looks at an archive.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "archive/regions/region_syntax.hpp"

namespace slpack::archive {

/// What a line has beyond BED6, if it has the shape of one that `search` prints.
struct HitColumns {
  /// With any blanks around it.
  std::string sample;
  std::uint64_t mismatches = 0;
  /// Whether the seventh column is a position in the interval, as that of ordinary BED is.
  bool may_be_thick_start = false;
};

struct BedLine {
  std::string record;
  Interval interval;
  /// Empty for none.
  std::string name;
  bool reverse = false;
  /// In the record's coordinates. Empty unless they were asked for, and the line is BED12.
  std::vector<Interval> blocks;
  std::optional<HitColumns> hit;
  /// Whether a position is written like 1.23E+08, as a spreadsheet rounds a number that is too wide.
  bool may_be_rounded = false;
  /// Whether the sixth column holds something else than a strand.
  bool lacks_strand = false;
};

/// Whether a line of a region or BED file has the look of a blank line, a comment, or a `track` or `browser`
/// line. It may still name a record.
bool is_annotation(std::string_view line);
bool is_gff(std::string_view line);
/// The first column, if a position follows it.
std::optional<std::string_view> bed_record_of(std::string_view line);

/// Throws a BadRegion that gives the cause. In a `circular` record, an interval without blocks may end before
/// it starts.
BedLine parse_bed_line(std::string_view line, bool with_blocks, bool circular);

/// The name that a column stands for, if it is in quotes or has bytes written as \xNN.
std::string unescaped(std::string_view column);

}  // namespace slpack::archive
