#pragma once

// Regions and BED lines as people write them. Nothing here looks at an archive.

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

namespace slpack::archive {

/// Counted from 0, less the end.
struct Interval {
  static constexpr std::uint64_t kToEnd = std::numeric_limits<std::uint64_t>::max();

  std::uint64_t begin = 0;
  std::uint64_t end = kToEnd;

  friend bool operator==(const Interval&, const Interval&) = default;
};

/// Reads what follows the colon of a region, as samtools does: FROM-TO, FROM, FROM-, -TO or nothing, counted
/// from 1 with both ends included. A number may have commas, a fraction, and k, M, G or an exponent. Nothing
/// for text of any other form, or that runs backwards.
std::optional<Interval> parse_range(std::string_view text);

/// Whether a line of a region or BED file is blank, a comment, or a `track` or `browser` line.
bool is_annotation(std::string_view line);

struct BedLine {
  std::string_view name;
  Interval interval;
  bool reverse = false;
};

/// Throws an Error that gives the cause.
BedLine parse_bed_line(std::string_view line);

}  // namespace slpack::archive
