#pragma once

#include <optional>
#include <string>

#include "archive/read/regions.hpp"
#include "io/line_reader.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

struct WantedRegion {
  /// For its header.
  std::string label;
  bool reverse = false;
  /// Nothing if it was not found, and the request says to go on.
  std::optional<Region> region;
  /// Empty for none.
  std::string warning;
};

/// The regions of a request, found one at a time: those of its region file, its BED file, and its list.
class RegionList {
 public:
  RegionList(Operation& operation, Cursor& cursor, const ExtractRequest& request);

  /// An error about a line names its file and number.
  std::optional<WantedRegion> next();

 private:
  std::optional<WantedRegion> next_in(std::optional<io::LineReader>& lines, bool is_bed);
  WantedRegion from_text(std::string_view text);
  WantedRegion from_bed(const BedLine& line);
  WantedRegion find(std::string label, bool on_reverse_strand, const std::function<Region()>& look_up) const;

  const ExtractRequest& request_;
  storage::Reservation memory_;
  storage::Reservation region_decoder_;
  storage::Reservation bed_decoder_;
  RecordFinder records_;
  std::optional<io::LineReader> region_lines_;
  std::optional<io::LineReader> bed_lines_;
  std::size_t listed_ = 0;
};

}  // namespace slpack::archive
