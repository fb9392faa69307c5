#include <optional>

#include "archive/pages/description_model.hpp"
#include "archive/pages/header_coder.hpp"
#include "archive/pages/layout_format.hpp"
#include "archive/pages/layout_page.hpp"
#include "archive/pages/name_model.hpp"
#include "archive/pages/shape_model.hpp"

namespace slpack::archive {

/// A page is closed when it reaches any of these.
struct LayoutPageLimits {
  std::size_t rows;
  std::size_t head_bytes;
  std::size_t text_bytes;
};

namespace {

/// The most that one row adds to a page's text, with marks.
constexpr std::size_t kLargestRow = 2 * fasta::kMaxStretchText + 1;
/// A region decodes one page's rows and heads, and unpacks its descriptions, in about a millisecond.
constexpr LayoutPageLimits kQuickLayoutPage = {1024, 64 * kKiB, 512 * kKiB};
constexpr LayoutPageLimits kBestLayoutPage = {layout_format::kMostRows,
                                              layout_format::kMostHeadBytes - kLargestRow,
                                              layout_format::kMostTextBytes - kLargestRow};

/// Texts that do not shrink would overflow a page, so the columns are measured after every so many bytes.
constexpr std::size_t kBytesBetweenMeasures = 32 * kKiB;
constexpr std::size_t kLargestShape = 32;
constexpr std::size_t kFullLayoutColumns = kMaxPageSize * 3 / 4;

std::size_t coded_size(RangeEncoder copy) { return copy.finish().size(); }

}  // namespace

class LayoutWriter::OpenPage {
 public:
  explicit OpenPage(bool best) : limits_(best ? kBestLayoutPage : kQuickLayoutPage), heads_(best) {
    if (best) description_model_.emplace(layout_format::kMostTextBytes);
  }

  void add(const fasta::Stretch& stretch, std::uint8_t kind, std::size_t head_size) {
    shapes_.code(rows_coder_, {kind, stretch.residues, stretch.width, std::string(stretch.line_end)});
    const std::string_view head = stretch.text.substr(0, head_size);
    if (layout_format::starts_record(kind)) heads_.encode(rows_coder_, head, stretch.residues, letters_);

    const std::size_t earlier = descriptions_.size();
    marks_.encode(stretch.text.substr(head_size), stretch.residues, layout_format::starts_record(kind),
                  descriptions_);
    marked_bytes_ += head_size + descriptions_.size() - earlier;
    if (description_model_) {
      description_model_->start_row(head);
      for (const std::uint8_t byte : descriptions_) description_model_->code(descriptions_coder_, byte);
      descriptions_.clear();
    }

    Extents<LayoutExtent> row = layout_format::counts_of(kind, stretch.residues);
    row[LayoutExtent::kBytes] = layout_format::bytes_of_row(kind, stretch);
    extents_ += row;
    ++rows_;
    head_bytes_ += head_size;
    text_bytes_ += stretch.text.size();
  }

  bool is_full() {
    if (rows_ == limits_.rows || head_bytes_ >= limits_.head_bytes ||
        std::max(text_bytes_, marked_bytes_) >= limits_.text_bytes)
      return true;
    const std::size_t taken = marked_bytes_ + rows_ * kLargestShape;
    if (taken < measured_at_ + kBytesBetweenMeasures) return false;
    measured_at_ = taken;
    return coded_size(rows_coder_) + letters_.size() + coded_size(descriptions_coder_) +
               descriptions_.size() >=
           kFullLayoutColumns;
  }

  PendingPage close() {
    std::vector<ByteVector> columns(layout_format::kDescriptionsColumn + 1);
    for (const std::size_t size : {rows_, text_bytes_, std::size_t{description_model_ ? 1U : 0U}})
      put_varint(columns[layout_format::kSizesColumn], size);
    columns[layout_format::kRowsColumn] = rows_coder_.finish();
    columns[layout_format::kLettersColumn] = std::move(letters_);
    columns[layout_format::kDescriptionsColumn] =
        description_model_ ? descriptions_coder_.finish() : std::move(descriptions_);
    return PendingPage::of(table::kLayout, ColumnCoding::kRows, extents_, std::move(columns));
  }

 private:
  LayoutPageLimits limits_;
  Extents<LayoutExtent> extents_{};
  std::size_t rows_ = 0;
  std::size_t head_bytes_ = 0;
  std::size_t text_bytes_ = 0;
  std::size_t marked_bytes_ = 0;
  std::size_t measured_at_ = 0;
  ShapeModel shapes_;
  NameModel heads_;
  RangeEncoder rows_coder_;
  ByteVector letters_;
  HeaderCoder marks_;
  ByteVector descriptions_;
  std::optional<DescriptionModel> description_model_;
  RangeEncoder descriptions_coder_;
};

LayoutWriter::LayoutWriter(bool best) : best_(best), names_(best) {}
LayoutWriter::~LayoutWriter() = default;

void LayoutWriter::add(const fasta::Stretch& stretch, symbols::Alphabet alphabet, Outbox& out) {
  std::size_t head_size = 0;
  if (stretch.starts_record) {
    const std::string_view name = record_name(stretch.text);
    names_.add(name);
    head_size = static_cast<std::size_t>(name.data() - stretch.text.data()) + name.size();
  }
  add_row(stretch,
          (stretch.starts_record ? layout_format::kRecordStart : layout_format::kStretch) |
              (alphabet == symbols::Alphabet::kBytes ? layout_format::kInByteText : 0),
          head_size, out);
}

void LayoutWriter::add_plain(std::uint64_t count, Outbox& out) {
  if (count != 0) add_row({.residues = count}, layout_format::kPlain, 0, out);
}

void LayoutWriter::add_row(const fasta::Stretch& stretch, std::uint8_t kind, std::size_t head_size,
                           Outbox& out) {
  if (!page_) page_ = std::make_unique<OpenPage>(best_);
  page_->add(stretch, kind, head_size);
  if (page_->is_full()) finish(out);
}

void LayoutWriter::finish(Outbox& out) {
  if (!page_) return;
  out.add(page_->close());
  page_.reset();
  names_.close_page(out);
}

}  // namespace slpack::archive
