#pragma once

#include <string>
#include <vector>

#include "archive/lookup/open_archive.hpp"
#include "runtime/operation.hpp"

namespace slpack::search {

/// The samples that a search is limited to. Any thread may read it.
class SampleFilter {
 public:
  /// Those in `names` and in the files `lists`; or all, if there is neither.
  SampleFilter(Operation& operation, archive::OpenArchive& archive, const std::vector<std::string>& names,
               const std::vector<std::string>& lists);

  [[nodiscard]] bool has(std::uint64_t sample) const { return chosen_.empty() || chosen_[sample]; }
  /// After the last that it has.
  [[nodiscard]] std::uint64_t end() const { return end_; }
  /// The same place in one of the two texts.
  [[nodiscard]] TextPosition end_in_text(archive::Cursor& cursor, symbols::Alphabet alphabet) const;

 private:
  storage::Reservation memory_;
  /// Empty for all.
  std::vector<bool> chosen_;
  std::uint64_t end_;
};

/// Goes through the samples that a filter has, or through their records. For one thread at a time.
class RowWalk {
 public:
  enum class Rows { kSamples, kRecords };

  RowWalk(const SampleFilter& filter, Rows rows) : filter_(filter), rows_(rows) {}

  /// Moves to the first row, and then to the next. False at the end.
  bool next(archive::Cursor& cursor);
  [[nodiscard]] const archive::PlacedSample& sample() const { return sample_; }
  /// Only for rows of records, where a sample of bytes is one.
  [[nodiscard]] const Record& record() const { return record_; }

 private:
  const SampleFilter& filter_;
  const Rows rows_;
  std::uint64_t next_sample_ = 0;
  std::uint64_t rows_left_ = 0;
  archive::PlacedSample sample_;
  Record record_;
};

}  // namespace slpack::search
