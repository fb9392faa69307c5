#include "archive/search/count_rows.hpp"

#include <utility>

namespace slpack::search {

CountRows::CountRows(archive::Cursor& cursor, const SampleFilter& samples, const CountTable& table,
                     Patterns& patterns, std::uint64_t stride)
    : cursor_(cursor),
      table_(table),
      rows_(samples, table.by_record ? RowWalk::Rows::kRecords : RowWalk::Rows::kSamples),
      cells_(cursor.pages.workspace()) {
  for (std::uint64_t i = 0; table.on_column && i < patterns.size(); i += stride)
    table.on_column(patterns.name(i), patterns.size() / stride);
  if (!table.on_cell) return;
  cells_.grow_to(patterns.size() / stride);
  has_row_ = rows_.next(cursor_);
}

void CountRows::count(const RecordLocator& at, std::uint64_t column) {
  const auto is_there = [&] {
    return rows_.sample().number == at.place().sample &&
           (!table_.by_record || rows_.record().number == at.record().number);
  };
  while (has_row_ && !is_there()) end_row();
  if (has_row_) ++cells_.edit(column);
}

void CountRows::finish() {
  while (has_row_) end_row();
}

void CountRows::end_row() {
  for (std::uint64_t column = 0; column < cells_.size(); ++column) {
    table_.on_cell({rows_.sample().name, rows_.record().name, column, std::exchange(cells_.edit(column), 0)});
  }
  has_row_ = rows_.next(cursor_);
}

}  // namespace slpack::search
