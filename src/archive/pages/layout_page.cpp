#include "archive/pages/layout_page.hpp"

#include <algorithm>

#include "text/fasta/lines.hpp"

namespace slpack::archive {
namespace {

constexpr std::uint8_t kStretch = 0;
constexpr std::uint8_t kRecordStart = 1;
constexpr std::uint8_t kPlain = 2;
/// From version 2, added to either kind of stretch whose residues are in the byte text.
constexpr std::uint8_t kInByteText = 4;

constexpr std::size_t kRowsInPage = 2048;
constexpr std::size_t kTextInPage = 96 * kKiB;
constexpr std::size_t kMaxRowsInPage = 8192;
/// Keeps the bytes of a stretch, line ends included, below 2^63.
constexpr std::uint64_t kMaxResidues = std::uint64_t{1} << 58;

bool starts_record(std::uint8_t kind) { return (kind & kRecordStart) != 0; }

Extents<LayoutExtent> extents_of(const fasta::Stretch& stretch, std::uint8_t kind) {
  if (kind == kPlain) return {stretch.residues, 0, 0, stretch.residues};
  const std::uint64_t in_bytes = (kind & kInByteText) != 0 ? stretch.residues : 0;
  return {fasta::stretch_bytes(stretch), starts_record(kind) ? 1U : 0U, stretch.residues - in_bytes,
          in_bytes};
}

}  // namespace

void LayoutWriter::add(const fasta::Stretch& stretch, symbols::Alphabet alphabet, Outbox& out) {
  if (stretch.starts_record) names_.add(record_name(stretch.text));
  add_row(stretch,
          (stretch.starts_record ? kRecordStart : kStretch) |
              (alphabet == symbols::Alphabet::kBytes ? kInByteText : 0),
          out);
}

void LayoutWriter::add_plain(std::uint64_t count, Outbox& out) {
  if (count != 0) add_row({.residues = count}, kPlain, out);
}

void LayoutWriter::add_row(const fasta::Stretch& stretch, std::uint8_t kind, Outbox& out) {
  kinds_.push_back(kind);
  counts_.add(stretch.residues);
  widths_.add(stretch.width);
  headers_.encode(stretch.text, stretch.residues, starts_record(kind), texts_);
  put_string(line_ends_, stretch.line_end);
  const Extents<LayoutExtent> row = extents_of(stretch, kind);
  extents_ += row;
  text_bytes_ += stretch.text.size();
  if (kinds_.size() == kRowsInPage || text_bytes_ >= kTextInPage) finish(out);
}

void LayoutWriter::finish(Outbox& out) {
  if (kinds_.empty()) return;
  PendingPage pending = PendingPage::of(table::kLayout, ColumnCoding::kRows, std::exchange(extents_, {}));
  pending.columns.push_back(std::exchange(kinds_, {}));
  counts_.move_to(pending.columns);
  widths_.move_to(pending.columns);
  pending.columns.push_back(std::exchange(texts_, {}));
  pending.columns.push_back(std::exchange(line_ends_, {}));
  out.add(std::move(pending));
  names_.close_page(out);
  headers_ = {};
  text_bytes_ = 0;
}

LayoutPage::LayoutPage(const PageOf<LayoutExtent>& page, const Columns& columns) : PageOfRows(page) {
  const Bytes kinds = columns[0];
  NumberReader counts = columns.numbers(1);
  NumberReader widths = columns.numbers(3);
  ByteReader texts(columns[5]);
  ByteReader line_ends(columns[6]);
  require(kinds.size() <= kMaxRowsInPage, "a layout page has too many rows");
  rows_.reserve(kinds.size() + 1);
  HeaderCoder headers;
  Extents<LayoutExtent> totals = page.totals_before();
  for (const std::uint8_t kind : kinds) {
    fasta::Stretch stretch{.residues = counts.next(), .width = widths.next(), .line_end = line_ends.string()};
    const std::size_t text_begin = text_.size();
    headers.decode(texts, stretch.residues, starts_record(kind), text_);
    stretch.text = std::string_view(text_).substr(text_begin);
    require((kind <= kPlain || (columns.version() > 1 && (kind & ~kRecordStart) == kInByteText)) &&
                (kind == kPlain || stretch.residues <= kMaxResidues) && stretch.width <= kMaxResidues &&
                stretch.line_end.size() <= fasta::kMaxLineEnd && text_.size() <= kMaxPageSize / 2,
            "a stretch is out of range");
    rows_.push_back({totals, stretch.width, static_cast<std::uint32_t>(text_begin),
                     static_cast<std::uint16_t>(stretch.text.size()), kind == kPlain});
    const Extents<LayoutExtent> row = extents_of(stretch, kind);
    require(row[LayoutExtent::kBytes] != 0, "a stretch is empty");
    totals += row;
    text_ += stretch.line_end;
  }
  require(totals == page.totals_after(), "a layout page disagrees with its directory");
  rows_.push_back({totals, 0, static_cast<std::uint32_t>(text_.size()), 0, false});
}

fasta::Stretch LayoutPage::stretch(std::size_t row) const {
  const LayoutRow& stored = rows_[row];
  const std::string_view both =
      std::string_view(text_).substr(stored.text_begin, rows_[row + 1].text_begin - stored.text_begin);
  return {.starts_record = extent(row, LayoutExtent::kRecords) != 0,
          .text = both.substr(0, stored.text_size),
          .residues = extent(row, LayoutExtent::kResidues) + extent(row, LayoutExtent::kByteSymbols),
          .width = stored.width,
          .line_end = both.substr(stored.text_size)};
}

std::size_t LayoutPage::row_at(LayoutExtent by, std::uint64_t value) const {
  const auto after = std::partition_point(rows_.begin(), rows_.end(),
                                          [&](const LayoutRow& row) { return row.before[by] <= value; });
  return static_cast<std::size_t>(after - rows_.begin()) - 1;
}

std::uint64_t records_through(TableReader<LayoutPage>& layout, std::uint64_t residue) {
  const LayoutPage& page = *layout.page(LayoutExtent::kResidues, residue);
  return page.before(page.row_at(LayoutExtent::kResidues, residue) + 1)[LayoutExtent::kRecords];
}

std::uint64_t first_residue_of(TableReader<LayoutPage>& layout, std::uint64_t record) {
  const LayoutPage& page = *layout.page(LayoutExtent::kRecords, record);
  return page.before(page.row_at(LayoutExtent::kRecords, record))[LayoutExtent::kResidues];
}

}  // namespace slpack::archive
