#include "archive/text_writer.hpp"

#include <algorithm>

namespace slpack::archive {
namespace {

/// Pages of bases are small because a region touches several. Bytes need a long page for zstd's matches.
std::uint64_t literals_in_page(symbols::Alphabet alphabet) {
  return alphabet == symbols::Alphabet::kBases ? 64 * kKiB : 512 * kKiB;
}

/// Keeps any row well inside one factor page.
constexpr std::uint64_t kLongestFactor = kMaxFactorSpan / 4;

}  // namespace

TextWriter::TextWriter(symbols::Alphabet alphabet, TextPosition start, ChainLimiter& limiter)
    : alphabet_(alphabet),
      limiter_(limiter),
      rows_(tables_of(alphabet), start),
      row_copy_{start},
      page_capacity_(literals_in_page(alphabet)) {}

void TextWriter::add(const symbols::Block& block, std::span<const Copy> copies, Outbox& out) {
  const std::function<void(const Copy&)> emit = [&](const Copy& piece) {
    put_literals(block, piece.target, out);
    put_copy(piece, out);
  };
  for (const Copy& copy : copies) limiter_.add(copy, true, emit);
  put_literals(block, block.end(), out);
}

void TextWriter::add_copy(const Copy& copy, Outbox& out) {
  for (TextPosition at = copy.target; at < copy.end(); at += kLongestFactor) {
    limiter_.add(copy.slice(at, std::min(copy.end(), at + kLongestFactor)), false,
                 [&](const Copy& piece) { put_copy(piece, out); });
  }
}

void TextWriter::finish(Outbox& out) {
  close_row(out);
  rows_.finish(out);
  close_literal_page(out);
}

void TextWriter::put_literals(const symbols::Block& block, TextPosition stop, Outbox& out) {
  while (row_copy_.end() < stop) {
    if (row_copy_.length != 0 || row_literals_ >= kLongestFactor) close_row(out);
    const std::uint64_t count = std::min(stop - row_copy_.target, page_capacity_ - page_literals_);
    page_.grow_to(symbols::packed_size(alphabet_, page_capacity_));
    symbols::copy_symbols(alphabet_, block.packed, row_copy_.target - block.start, count, false, page_.data(),
                          page_literals_);
    page_literals_ += count;
    row_literals_ += count;
    row_copy_.target += count;
    if (page_literals_ == page_capacity_) close_literal_page(out);
  }
}

void TextWriter::put_copy(const Copy& copy, Outbox& out) {
  if (row_copy_.length != 0) {
    // The end of a block cuts a copy in two.
    const Copy joined = row_copy_.slice(row_copy_.target, copy.end());
    if (copy.diagonal == joined.diagonal && joined.length <= kLongestFactor && joined.is_valid()) {
      row_copy_ = joined;
      return;
    }
    close_row(out);
  }
  row_copy_ = copy;
}

void TextWriter::close_row(Outbox& out) {
  if (row_literals_ == 0 && row_copy_.length == 0) return;
  rows_.add(row_literals_, row_copy_, out);
  factors_ += (row_literals_ != 0 ? 1 : 0) + (row_copy_.length != 0 ? 1 : 0);
  row_literals_ = 0;
  row_copy_ = {row_copy_.end()};
}

void TextWriter::close_literal_page(Outbox& out) {
  if (page_literals_ == 0) return;
  const bool bases = alphabet_ == symbols::Alphabet::kBases;
  ByteVector column(page_.data(), page_.data() + symbols::packed_size(alphabet_, page_literals_));
  if (bases && page_literals_ % 4 != 0) {
    column.back() &= static_cast<std::uint8_t>((1U << (2 * (page_literals_ % 4))) - 1);
  }
  Draft draft{tables_of(alphabet_).literals, bases ? Packing::kBases : Packing::kBytes, {page_literals_}};
  draft.columns.push_back(std::move(column));
  out.add(std::move(draft));
  page_literals_ = 0;
}

}  // namespace slpack::archive
