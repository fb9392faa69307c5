#include "archive/write/text_writer.hpp"

#include <algorithm>

namespace slpack::archive {
namespace {

/// Keeps any row well inside one factor page.
constexpr std::uint64_t kLongestFactor = kMaxFactorSpan / 4;

}  // namespace

TextWriter::TextWriter(symbols::Alphabet alphabet, const Trailer& earlier, ChainLimiter& limiter, bool best,
                       std::size_t group_tokens)
    : limiter_(limiter),
      rows_(alphabet, {text_size(earlier, alphabet)}, best, group_tokens),
      literals_(alphabet, earlier, best),
      row_copy_{{text_size(earlier, alphabet)}} {}

void TextWriter::add(const symbols::Block& block, std::span<const Copy> copies, Outbox& out) {
  const std::function<void(const Copy&)> emit = [&](const Copy& fragment) {
    put_literals(block, fragment.target, out);
    put_copy(fragment, out);
  };
  limiter_.add_all(copies, emit);
  put_literals(block, block.end(), out);
}

void TextWriter::limit(std::vector<Copy>& copies) {
  limited_.clear();
  limiter_.add_all(copies, [this](const Copy& fragment) { limited_.push_back(fragment); });
  copies.assign(limited_.begin(), limited_.end());
}

void TextWriter::add_limited(const symbols::Block& block, std::span<const Copy> copies, Outbox& out) {
  for (const Copy& copy : copies) {
    put_literals(block, copy.target, out);
    put_copy(copy, out);
  }
  put_literals(block, block.end(), out);
}

void TextWriter::add_copy(const Copy& copy, Outbox& out) {
  for (TextPosition at = copy.target; at < copy.end(); at += kLongestFactor) {
    limiter_.add(copy.slice(at, std::min(copy.end(), at + kLongestFactor)), false,
                 [&](const Copy& fragment) { put_copy(fragment, out); });
  }
}

void TextWriter::finish(Outbox& out) {
  close_row(out);
  rows_.finish(out);
  literals_.finish(out);
}

void TextWriter::put_literals(const symbols::Block& block, TextPosition stop, Outbox& out) {
  if (row_copy_.end() >= stop) return;
  if (row_copy_.length != 0 || row_literals_ >= kLongestFactor) close_row(out);
  const std::uint64_t count = stop - row_copy_.target;
  literals_.add(block.packed, row_copy_.target - block.start, count, out);
  row_literals_ += count;
  row_copy_.target = stop;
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

}  // namespace slpack::archive
