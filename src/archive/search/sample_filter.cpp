#include "archive/search/sample_filter.hpp"

#include <algorithm>
#include <utility>

#include "archive/lookup/records.hpp"
#include "archive/read/file_reader.hpp"
#include "archive/restore/selection.hpp"

namespace slpack::search {

SampleFilter::SampleFilter(Operation& operation, archive::OpenArchive& archive,
                           const std::vector<std::string>& names, const std::vector<std::string>& lists)
    : memory_(operation.budget()),
      end_(archive.container().total(archive::table::kSamples, archive::SampleExtent::kSamples)) {
  if (names.empty() && lists.empty()) return;
  archive::SampleSelection selection(operation.workspace());
  archive::select_samples(operation, archive, names, lists, selection);
  memory_.grow(divide_up(end_, 8), "the samples to search");
  chosen_.resize(std::exchange(end_, 0));
  selection.for_each_batch([&](std::span<const archive::SampleRange> ranges) {
    for (const archive::SampleRange& range : ranges) {
      for (std::uint64_t sample = range.first; sample < range.end; ++sample) chosen_[sample] = true;
      end_ = std::max(end_, range.end);
    }
  });
}

TextPosition SampleFilter::end_in_text(archive::Cursor& cursor, symbols::Alphabet alphabet) const {
  using archive::SampleExtent;
  const FileOffset end{end_ < cursor.samples.total(SampleExtent::kSamples)
                           ? cursor.sample_at(SampleExtent::kSamples, end_).before[SampleExtent::kBytes]
                           : cursor.layout.total(archive::LayoutExtent::kBytes)};
  const std::uint64_t letters =
      archive::FileReader(cursor).totals_at(end)[archive::letters_extent_of(alphabet)];
  return alphabet == symbols::Alphabet::kBases ? cursor.bases_before(letters) : TextPosition{letters};
}

bool RowWalk::next(archive::Cursor& cursor) {
  for (; rows_left_ == 0; ++next_sample_) {
    if (next_sample_ == filter_.end()) return false;
    if (!filter_.has(next_sample_)) continue;
    sample_ = cursor.sample_at(archive::SampleExtent::kSamples, next_sample_);
    rows_left_ = rows_ == Rows::kRecords && archive::has_records(sample_) ? sample_.records : 1;
  }
  if (rows_ == Rows::kRecords) {
    record_ = archive::has_records(sample_)
                  ? archive::record_at(cursor, sample_.first_record + sample_.records - rows_left_)
                  : archive::as_record(cursor, sample_);
  }
  --rows_left_;
  return true;
}

}  // namespace slpack::search
