#include "archive/pages/layout_page.hpp"

#include <algorithm>
#include <optional>

#include "archive/pages/description_model.hpp"
#include "archive/pages/header_coder.hpp"
#include "archive/pages/layout_format.hpp"
#include "archive/pages/name_model.hpp"
#include "archive/pages/shape_model.hpp"

namespace slpack::archive {
namespace {

constexpr std::size_t kMostListedRows = 8192;
constexpr std::size_t kMostListedBytes = kMaxPageSize / 2;
/// Keeps the bytes of a stretch, line ends included, below 2^63.
constexpr std::uint64_t kMaxResidues = std::uint64_t{1} << 58;

/// Gives the descriptions of a `best` page one by one, with their marks.
class ModelledDescriptions {
 public:
  /// `most_bytes` bounds the heads and descriptions together, with their marks.
  ModelledDescriptions(Bytes coded, std::size_t most_bytes)
      : coder_(coded), model_(most_bytes), most_bytes_(most_bytes) {}

  /// Lasts until the next call.
  Bytes next(std::string_view head) {
    model_.start_row(head);
    taken_ += head.size();
    marked_.clear();
    for (bool escaped = false;; escaped = !escaped && marked_.back() == HeaderCoder::kEscape) {
      require(++taken_ <= most_bytes_, "a layout page has too much text");
      marked_.push_back(model_.code(coder_, 0));
      if (!escaped && marked_.back() == HeaderCoder::kEnd) return marked_;
    }
  }

 private:
  RangeDecoder coder_;
  DescriptionModel model_;
  const std::size_t most_bytes_;
  ByteVector marked_;
  std::size_t taken_ = 0;
};

}  // namespace

LayoutPage::LayoutPage(const PageOf<LayoutExtent>& page, const Columns& columns) : PageOfRows(page) {
  rows_.push_back({.before = page.totals_before()});
  const bool is_modelled = columns.version() > 1 && columns[0].empty();
  if (is_modelled) {
    read_modelled_rows(columns);
  } else {
    read_listed_rows(columns);
  }
  rows_.back().before[LayoutExtent::kBytes] = page.end(LayoutExtent::kBytes);
  require(rows_.back().before == page.totals_after(), "a layout page disagrees with its directory");
  // A listed row has no head, so its name is in its description.
  if (!is_modelled) decode_texts();
  memory_ = rows_.capacity() * sizeof(LayoutRow) + heads_.capacity() + line_ends_.capacity() +
            texts_.capacity() + descriptions_.capacity();
}

void LayoutPage::read_listed_rows(const Columns& columns) {
  const Bytes kinds = columns[0];
  NumberReader counts = columns.numbers(1);
  NumberReader widths = columns.numbers(3);
  ByteReader line_ends(columns[6]);
  require(kinds.size() <= kMostListedRows, "a layout page has too many rows");
  rows_.reserve(kinds.size() + 1);
  text_bytes_ = kMostListedBytes;
  for (const std::uint8_t kind : kinds) {
    require(kind <= layout_format::kPlain || columns.version() > 1, "a stretch is out of range");
    add_row({kind, counts.next(), widths.next(), std::string(line_ends.string())});
    text_bytes_ -= rows_[size() - 1].line_end_size;
  }
  descriptions_.assign(columns[5].begin(), columns[5].end());
}

void LayoutPage::read_modelled_rows(const Columns& columns) {
  ByteReader sizes(columns[layout_format::kSizesColumn]);
  const std::uint64_t rows = sizes.varint();
  text_bytes_ = sizes.varint();
  const std::uint64_t form = sizes.varint();
  require(rows <= layout_format::kMostRows, "a layout page has too many rows");
  require(text_bytes_ <= layout_format::kMostTextBytes, "a layout page has too much text");
  require(form <= 1, "a layout page is of an unknown form");
  is_best_ = form == 1;

  RangeDecoder coder(columns[layout_format::kRowsColumn]);
  ByteReader letters(columns[layout_format::kLettersColumn]);
  const auto shapes = std::make_unique<ShapeModel>();
  NameModel heads(is_best_);
  const RowShape unknown;
  rows_.reserve(rows + 1);
  while (size() < rows) {
    const RowShape& shape = shapes->code(coder, unknown);
    if (layout_format::starts_record(shape.kind)) {
      const std::string_view its_head = heads.decode(coder, shape.count, letters);
      const std::string_view its_name = record_name(its_head);
      require(!its_head.empty() && its_head.ends_with(its_name), "a head does not end with a name");
      rows_.back().name_size = static_cast<std::uint16_t>(its_name.size());
      heads_ += its_head;
    }
    require(heads_.size() <= layout_format::kMostHeadBytes, "a layout page has too much text");
    add_row(shape);
  }
  const Bytes descriptions = columns[layout_format::kDescriptionsColumn];
  descriptions_.assign(descriptions.begin(), descriptions.end());
  // Now, so that memory() counts it.
  texts_.reserve(text_bytes_);
}

void LayoutPage::add_row(const RowShape& shape) {
  require((shape.kind <= layout_format::kPlain ||
           (shape.kind & ~layout_format::kRecordStart) == layout_format::kInByteText) &&
              (shape.kind == layout_format::kPlain || shape.count <= kMaxResidues) &&
              shape.width <= kMaxResidues && shape.line_end.size() <= fasta::kMaxLineEnd,
          "a stretch is out of range");
  if (!line_ends_.ends_with(shape.line_end)) line_ends_ += shape.line_end;
  LayoutRow& row = rows_.back();
  row.width = shape.width;
  row.line_end_begin = static_cast<std::uint32_t>(line_ends_.size() - shape.line_end.size());
  row.line_end_size = static_cast<std::uint8_t>(shape.line_end.size());
  row.kind = shape.kind;
  LayoutRow next{.before = row.before, .head_begin = static_cast<std::uint32_t>(heads_.size())};
  next.before += layout_format::counts_of(shape.kind, shape.count);
  rows_.push_back(next);
}

void LayoutPage::decode_texts() const {
  const std::scoped_lock lock(decoding_);
  if (has_texts_) return;
  // It is slow, so a page that fails is not tried again for each of its samples.
  if (!fault_.empty()) throw Malformed(fault_);
  try {
    expand_descriptions();
  } catch (const Malformed& fault) {
    fault_ = fault.what();
    throw;
  }
  descriptions_ = ByteVector();
  has_texts_.store(true, std::memory_order_release);
}

void LayoutPage::expand_descriptions() const {
  std::optional<ModelledDescriptions> modelled;
  if (is_best_) {
    // A byte of text takes two at most, and a row's end one. So the time follows what the page holds.
    const std::uint64_t text = std::min<std::uint64_t>(text_bytes_, ref.extent(LayoutExtent::kBytes));
    modelled.emplace(descriptions_, std::min<std::size_t>(2 * text + size(), layout_format::kMostTextBytes));
  }
  ByteReader marked(descriptions_);
  HeaderCoder marks;
  texts_.clear();
  std::uint64_t bytes = ref.totals_before()[LayoutExtent::kBytes];
  for (std::size_t row = 0; row < size(); ++row) {
    fasta::Stretch stretch = lines(row);
    const std::string_view its_head = head(row);
    if (modelled) marked = ByteReader(modelled->next(its_head));
    texts_ += its_head;
    marks.decode(marked, stretch.residues, stretch.starts_record, texts_);
    stretch.text = std::string_view(texts_).substr(rows_[row].text_begin);
    require(stretch.text.size() <= fasta::kMaxStretchText, "a stretch's text is too long");
    require(texts_.size() <= text_bytes_, "a layout page has too much text");
    require(its_head.empty() || rows_[row].name_size == record_name(stretch.text).size(),
            "a name goes on past its head");
    const std::uint64_t row_bytes = layout_format::bytes_of_row(rows_[row].kind, stretch);
    require(row_bytes != 0, "a stretch is empty");
    bytes = checked_add(bytes, row_bytes);
    rows_[row + 1].before[LayoutExtent::kBytes] = bytes;
    rows_[row + 1].text_begin = static_cast<std::uint32_t>(texts_.size());
  }
  require(bytes == ref.end(LayoutExtent::kBytes), "a layout page disagrees with its directory");
}

std::string_view LayoutPage::head(std::size_t row) const {
  return std::string_view(heads_).substr(rows_[row].head_begin,
                                         rows_[row + 1].head_begin - rows_[row].head_begin);
}

bool LayoutPage::is_plain(std::size_t row) const { return rows_[row].kind == layout_format::kPlain; }

fasta::Stretch LayoutPage::lines(std::size_t row) const {
  const LayoutRow& stored = rows_[row];
  return {.starts_record = layout_format::starts_record(stored.kind),
          .residues = extent(row, LayoutExtent::kResidues) + extent(row, LayoutExtent::kByteSymbols),
          .width = stored.width,
          .line_end = std::string_view(line_ends_).substr(stored.line_end_begin, stored.line_end_size)};
}

fasta::Stretch LayoutPage::stretch(std::size_t row) const {
  need_texts();
  fasta::Stretch whole = lines(row);
  whole.text = std::string_view(texts_).substr(rows_[row].text_begin,
                                               rows_[row + 1].text_begin - rows_[row].text_begin);
  return whole;
}

std::size_t LayoutPage::row_at(LayoutExtent by, std::uint64_t value) const {
  if (by == LayoutExtent::kBytes) need_texts();
  const auto after = std::partition_point(rows_.begin(), rows_.end(),
                                          [&](const LayoutRow& row) { return row.before[by] <= value; });
  return static_cast<std::size_t>(after - rows_.begin()) - 1;
}

std::uint64_t records_through(TableReader<LayoutPage>& layout, std::uint64_t residue) {
  const LayoutPage& page = *layout.page(LayoutExtent::kResidues, residue);
  return page.before(page.row_at(LayoutExtent::kResidues, residue) + 1, LayoutExtent::kRecords);
}

std::uint64_t first_residue_of(TableReader<LayoutPage>& layout, std::uint64_t record) {
  const LayoutPage& page = *layout.page(LayoutExtent::kRecords, record);
  return page.before(page.row_at(LayoutExtent::kRecords, record), LayoutExtent::kResidues);
}

}  // namespace slpack::archive
