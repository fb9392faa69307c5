#pragma once

#include <compare>
#include <functional>
#include <optional>
#include <string>

#include "archive/regions/bed_syntax.hpp"
#include "archive/regions/regions.hpp"
#include "storage/paged_table.hpp"

namespace slpack::archive {

/// Tells which of a sample's records with one name a search has hit, by their lengths, and by the pattern if
/// the line spells it.
///
/// That takes reading the line's interval in each of them, so the verdict is kept for the lines that differ
/// only in what was hit. Once the reads in vain have cost as much as a *survey* of all the records' letters
/// would, one is made. It lists, for each position, the records that such a line could mean.
class Namesakes {
 public:
  /// `options` say how a hit is to be written.
  Namesakes(Cursor& cursor, RecordFinder& records, RegionOptions options);

  /// The first that fits the line. Throws BadRegion if those that fit would give different letters, or none
  /// fits.
  Record choose(const BedLine& line, const std::string& name, const PlacedSample& sample);

 private:
  struct HitQuestion;
  struct Survey;
  /// A record that a survey found, under a key for the position.
  struct Listed {
    /// Surveys count from 1, in the order in which they are made.
    std::uint64_t survey;
    std::uint64_t key;
    std::uint64_t record;

    friend auto operator<=>(const Listed&, const Listed&) = default;
  };
  using Visit = std::function<bool(const Record&)>;

  /// The number of a record, or one of the refusals.
  std::uint64_t verdict_on(const HitQuestion& question);
  /// Each of these goes on until `visit` returns false.
  void for_each_namesake(const HitQuestion& question, const Visit& visit);
  void for_each_candidate(const HitQuestion& question, const Visit& visit);
  /// Counts records that were read in vain, and makes the surveys that are then due.
  void count_waste(const HitQuestion& question, std::uint64_t records);
  void make_survey(const HitQuestion& question, const Survey& survey);
  std::string letters_of(const Region& region);

  /// 0 for a key that has no value yet.
  std::uint64_t known(std::uint64_t topic, std::uint64_t key) { return known_.find({topic, key}).value; }
  void remember(std::uint64_t topic, std::uint64_t key, std::uint64_t value) {
    known_.put({topic, key, value, true});
  }

  Cursor& cursor_;
  RecordFinder& records_;
  const RegionOptions options_;
  LetterReader letters_;
  storage::PagedTable<storage::KeyedEntry<std::uint64_t>> known_;
  /// Sorted.
  storage::PagedArray<Listed> lists_;
  std::uint64_t surveys_ = 0;
};

}  // namespace slpack::archive
