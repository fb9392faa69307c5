#pragma once

#include <optional>
#include <string>

#include "archive/read/bed_syntax.hpp"
#include "archive/read/regions.hpp"

namespace slpack::archive {

/// Leads the lines that `search` prints back to their records.
class HitFinder {
 public:
  HitFinder(Cursor& cursor, RecordFinder& records) : records_(records), letters_(cursor) {}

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

  /// The record that was hit. Namesakes are told apart by their lengths, and by the pattern if the line
  /// spells it. Throws BadRegion if that leaves different letters, or none.
  Record record_of(const BedLine& line, const Target& target, const PlacedSample& sample);

 private:
  std::string letters_of(const BedLine& line, const Record& record);

  RecordFinder& records_;
  LetterReader letters_;
  /// Hits come record by record.
  std::optional<Target> last_;
};

}  // namespace slpack::archive
