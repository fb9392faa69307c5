#pragma once

#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "archive/regions/hit_finder.hpp"
#include "util/name_tally.hpp"

namespace slpack::archive {

struct WantedRegion {
  /// Its header is the label, the mark of its strand, and the description.
  std::string label;
  std::string description;
  bool reverse = false;
  /// Nothing if it was not found, and the request says to go on.
  std::optional<Region> region;
  /// The parts of the region to join, within its record. Empty for all of it.
  std::vector<Interval> blocks;
  /// Empty for none.
  std::string warning;
  /// Whether it gets no header, only its warning.
  bool is_passed_over = false;

  [[nodiscard]] std::uint64_t letters() const;
};

/// Finds what one region or BED line stands for in each of a request's samples. It holds one result at a
/// time, however many samples there are.
class RegionResolver {
 public:
  RegionResolver(Cursor& cursor, NameLookup& names, const ExtractRequest& request);

  /// Whether `text` is a region of any record in the archive, whatever its range.
  bool names_a_record(std::string_view text);
  bool has_record(std::string_view name) { return records_.has(name); }

  void start(std::string_view text);
  void start(BedLine line);
  /// The next result of what was last started. There are no more after an exception.
  std::optional<WantedRegion> next();

  /// Warnings that sum up all the regions so far.
  [[nodiscard]] std::vector<std::string> summaries() const;

 private:
  /// Fills `samples_` and their numbers, and returns the sample if there is just one.
  std::optional<PlacedSample> find_named_samples();
  [[nodiscard]] bool has_several_samples() const { return request_.all_samples || samples_.size() > 1; }
  /// The text that was asked for; of a BED line, as a region.
  [[nodiscard]] std::string asked() const;

  std::optional<WantedRegion> resolve();
  /// False if the line is to be read as ordinary BED. A hit outside the request's samples leaves no `wanted`.
  bool resolve_hit(const BedLine& line, std::optional<WantedRegion>& wanted);
  std::optional<WantedRegion> in_next_sample();
  /// Passes over the samples after this one in which nothing answers to the text.
  void skip_lacking(const PlacedSample& sample);
  std::optional<WantedRegion> in_sample(const PlacedSample& sample);
  /// For a request with one sample or none, and for what none of several samples has.
  WantedRegion by_name_alone();
  RegionParts parts_among(const std::function<bool(std::string_view)>& is_name);
  [[nodiscard]] Region region_for(Record record, const RegionParts& parts) const;
  WantedRegion labelled(const Region& region, const RegionParts& parts, bool shows_sample);
  /// Sets the region and blocks of `wanted`, with their flanks, and returns the range that its header gives.
  std::string place_in(WantedRegion& wanted, Region region, const RegionParts& parts);

  Cursor& cursor_;
  const ExtractRequest& request_;
  NameLookup& names_;
  /// Those that the request names, in its order and once each; and their numbers.
  std::vector<std::string> samples_;
  std::unordered_set<std::uint64_t> sample_numbers_;
  RecordFinder records_;
  HitFinder hits_;

  std::string text_;
  std::optional<BedLine> bed_;
  bool has_more_ = false;
  std::uint64_t samples_tried_ = 0;
  NameTally lacking_;

  NameTally incomplete_;
  NameTally clipped_;
  NameTally short_flanks_;
  NameTally hits_elsewhere_;
  NameTally columns_ignored_;
};

}  // namespace slpack::archive
