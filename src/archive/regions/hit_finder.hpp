#pragma once

#include <optional>
#include <string>

#include "archive/regions/namesakes.hpp"

namespace slpack::archive {

/// Leads the lines that `search` prints back to their records.
class HitFinder {
 public:
  HitFinder(Cursor& cursor, RecordFinder& records, RegionOptions options)
      : cursor_(cursor), records_(records), options_(options) {}

  /// The sample that the seventh column names, if any.
  std::optional<PlacedSample> sample_of(const HitColumns& hit);

  /// Where the first record of a line's name lies in a sample.
  struct Target {
    /// The first column, with its escapes undone if need be.
    std::string name;
    Record record;
    bool has_namesake = false;
    bool is_in_several_samples = false;
  };
  std::optional<Target> target_of(const BedLine& line, const PlacedSample& sample);

  /// The record that was hit. Throws BadRegion as Namesakes::choose does.
  Record record_of(const BedLine& line, const Target& target, const PlacedSample& sample);

 private:
  Cursor& cursor_;
  RecordFinder& records_;
  const RegionOptions options_;
  /// Made at the first hit that needs it.
  std::optional<Namesakes> namesakes_;
  /// Hits come record by record.
  std::optional<Target> last_;
};

}  // namespace slpack::archive
