#pragma once

// The layout table lists every sample's bytes, in order, as stretches of FASTA and runs of plain bytes.

#include <string>
#include <vector>

#include "archive/container/page_reader.hpp"
#include "archive/pages/header_coder.hpp"
#include "archive/pages/name_index.hpp"
#include "text/fasta/side_streams.hpp"

namespace slpack::archive {

/// Writes the layout table and its name index.
class LayoutWriter {
 public:
  /// Its residues are in the text of `alphabet`.
  void add(const fasta::Stretch& stretch, symbols::Alphabet alphabet, Outbox& out);
  /// The next `count` symbols of the byte text.
  void add_plain(std::uint64_t count, Outbox& out);
  void finish(Outbox& out);

 private:
  void add_row(const fasta::Stretch& stretch, std::uint8_t kind, Outbox& out);

  Extents<LayoutExtent> extents_{};
  std::size_t text_bytes_ = 0;
  ByteVector kinds_;
  ByteVector texts_;
  ByteVector line_ends_;
  NumberColumns counts_;
  NumberColumns widths_;
  HeaderCoder headers_;
  NameIndexWriter names_;
};

class LayoutPage : public PageOfRows<LayoutExtent> {
 public:
  LayoutPage(const PageOf<LayoutExtent>& page, const Columns& columns);
  [[nodiscard]] std::size_t memory() const override {
    return rows_.size() * sizeof(LayoutRow) + text_.capacity();
  }

  [[nodiscard]] std::size_t size() const { return rows_.size() - 1; }
  /// The table's totals before a row; `size()` gives those after the page.
  [[nodiscard]] const Extents<LayoutExtent>& before(std::size_t row) const { return rows_[row].before; }
  [[nodiscard]] std::uint64_t extent(std::size_t row, LayoutExtent by) const {
    return before(row + 1)[by] - before(row)[by];
  }
  [[nodiscard]] bool is_plain(std::size_t row) const { return rows_[row].is_plain; }
  /// For a row that is not plain. A protein's residues count as kByteSymbols, and not as kResidues. Its views
  /// last as long as the page.
  [[nodiscard]] fasta::Stretch stretch(std::size_t row) const;

  /// The row in which the total `by` passes `value`, which this page must cover.
  [[nodiscard]] std::size_t row_at(LayoutExtent by, std::uint64_t value) const;

 private:
  struct LayoutRow {
    Extents<LayoutExtent> before;
    std::uint64_t width;
    /// Into `text_`, where the row's line end follows its text.
    std::uint32_t text_begin;
    std::uint16_t text_size;
    bool is_plain;
  };
  std::vector<LayoutRow> rows_;
  std::string text_;
};

/// How many records start at or before a residue.
std::uint64_t records_through(TableReader<LayoutPage>& layout, std::uint64_t residue);
/// How many residues come before a record.
std::uint64_t first_residue_of(TableReader<LayoutPage>& layout, std::uint64_t record);

}  // namespace slpack::archive
