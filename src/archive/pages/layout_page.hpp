#pragma once

// The layout table lists every sample's bytes, in order, as stretches of FASTA and runs of plain bytes.
//
// A row's text is a *head*, which is a header up to the end of its name, and a *description*, which is the
// rest. Regions and names need no descriptions, so a page decodes those only when it is asked for a text or a
// size in bytes.

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "archive/container/page_reader.hpp"
#include "archive/pages/name_index.hpp"
#include "text/fasta/side_streams.hpp"

namespace slpack::archive {

struct RowShape;

/// Writes the layout table and its name index.
class LayoutWriter {
 public:
  /// What a writer holds at most.
  static constexpr std::uint64_t memory(bool best) { return (best ? 9 : 2) * kMiB; }

  /// With `best`, pages are larger, and models code what is otherwise left to zstd.
  explicit LayoutWriter(bool best = false);
  LayoutWriter(const LayoutWriter&) = delete;
  LayoutWriter& operator=(const LayoutWriter&) = delete;
  ~LayoutWriter();

  /// Its residues are in the text of `alphabet`.
  void add(const fasta::Stretch& stretch, symbols::Alphabet alphabet, Outbox& out);
  /// The next `count` symbols of the byte text.
  void add_plain(std::uint64_t count, Outbox& out);
  void finish(Outbox& out);

 private:
  class OpenPage;

  void add_row(const fasta::Stretch& stretch, std::uint8_t kind, std::size_t head_size, Outbox& out);

  bool best_;
  /// Null between pages.
  std::unique_ptr<OpenPage> page_;
  NameIndexWriter names_;
};

/// Any thread may call it. Whatever needs the descriptions throws Malformed if they are damaged. Views last
/// as long as the page.
class LayoutPage : public PageOfRows<LayoutExtent> {
 public:
  LayoutPage(const PageOf<LayoutExtent>& page, const Columns& columns);
  [[nodiscard]] std::size_t memory() const override { return memory_; }

  [[nodiscard]] std::size_t size() const { return rows_.size() - 1; }
  /// The table's totals before a row; `size()` gives those after the page. Needs the descriptions.
  [[nodiscard]] const Extents<LayoutExtent>& before(std::size_t row) const {
    need_texts();
    return rows_[row].before;
  }
  /// One of those totals. Only kBytes needs the descriptions, here and below.
  [[nodiscard]] std::uint64_t before(std::size_t row, LayoutExtent by) const {
    if (by == LayoutExtent::kBytes) need_texts();
    return rows_[row].before[by];
  }
  [[nodiscard]] std::uint64_t extent(std::size_t row, LayoutExtent by) const {
    return before(row + 1, by) - before(row, by);
  }
  /// The row in which the total `by` passes `value`, which this page must cover.
  [[nodiscard]] std::size_t row_at(LayoutExtent by, std::uint64_t value) const;

  [[nodiscard]] bool is_plain(std::size_t row) const;
  /// For a row that is not plain. A protein's residues count as kByteSymbols, and not as kResidues. Needs the
  /// descriptions.
  [[nodiscard]] fasta::Stretch stretch(std::size_t row) const;
  /// The same without its text.
  [[nodiscard]] fasta::Stretch lines(std::size_t row) const;
  /// Of the record that the row starts.
  [[nodiscard]] std::string_view name(std::size_t row) const {
    if (heads_.empty()) return record_name(stretch(row).text);
    return {heads_.data() + rows_[row + 1].head_begin - rows_[row].name_size, rows_[row].name_size};
  }

 private:
  struct LayoutRow {
    Extents<LayoutExtent> before;
    std::uint64_t width = 0;
    std::uint32_t head_begin = 0;
    std::uint32_t text_begin = 0;
    std::uint32_t line_end_begin = 0;
    /// The name is the end of the head.
    std::uint16_t name_size = 0;
    std::uint8_t line_end_size = 0;
    std::uint8_t kind = 0;
  };

  void read_listed_rows(const Columns& columns);
  void read_modelled_rows(const Columns& columns);
  /// Fills in the last of `rows_`, whose head has been added, and puts another after it.
  void add_row(const RowShape& shape);
  [[nodiscard]] std::string_view head(std::size_t row) const;
  void need_texts() const {
    if (!has_texts_.load(std::memory_order_acquire)) decode_texts();
  }
  void decode_texts() const;
  void expand_descriptions() const;

  std::string heads_;
  std::string line_ends_;
  bool is_best_ = false;
  /// What `texts_` comes to, at most.
  std::size_t text_bytes_ = 0;
  std::size_t memory_ = 0;

  /// Guards `descriptions_` and `fault_`, and until `has_texts_` also `texts_` and each row's `text_begin`
  /// and bytes.
  mutable std::mutex decoding_;
  mutable std::atomic<bool> has_texts_ = false;
  mutable std::vector<LayoutRow> rows_;
  mutable ByteVector descriptions_;
  mutable std::string texts_;
  /// Why the descriptions did not decode, once they have not.
  mutable std::string fault_;
};

/// How many records start at or before a residue.
std::uint64_t records_through(TableReader<LayoutPage>& layout, std::uint64_t residue);
/// How many residues come before a record.
std::uint64_t first_residue_of(TableReader<LayoutPage>& layout, std::uint64_t record);

}  // namespace slpack::archive
