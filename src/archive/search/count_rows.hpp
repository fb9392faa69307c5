#pragma once

#include "archive/search/patterns.hpp"
#include "archive/search/record_places.hpp"
#include "archive/search/sample_filter.hpp"
#include "slpack/search.hpp"

namespace slpack::search {

/// Fills a CountTable a row at a time, from hits that come in archive order. It does nothing for a table
/// without `on_cell`.
class CountRows {
 public:
  /// Each column is named as the first of its `stride` patterns.
  CountRows(archive::Cursor& cursor, const SampleFilter& samples, const CountTable& table, Patterns& patterns,
            std::uint64_t stride);

  void count(const RecordLocator& at, std::uint64_t column);
  void finish();

 private:
  void end_row();

  archive::Cursor& cursor_;
  const CountTable& table_;
  RowWalk rows_;
  bool has_row_ = false;
  storage::PagedArray<std::uint64_t> cells_;
};

}  // namespace slpack::search
