#include "archive/read/text_reader.hpp"

#include <algorithm>

namespace slpack::archive {

TextReader::TextReader(PageReader& pages, symbols::Alphabet alphabet)
    : pages_(pages),
      alphabet_(alphabet),
      size_(text_size(pages.container().trailer(), alphabet)),
      rules_end_{pages.container().total(tables_of(alphabet).rules, RuleExtent::kSymbols)} {}

bool TextReader::read(TextPosition from, std::uint64_t count, std::uint8_t* packed) {
  out_ = packed;
  out_start_ = from;
  work_ = 0;
  fill_from_kept({from, from + count, false, 0}, 0);
  return kept_ != nullptr && kept_->wants(count, work_);
}

void TextReader::read_into(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                           std::uint64_t at) {
  out_ = packed;
  out_start_ = {size_};
  fill({from, from + count, reversed, at}, 0);
}

TextPosition TextReader::list_copies(TextPosition from, std::vector<Copy>& copies) {
  if (from < rules_end_) return rules().list_copies(from, copies);
  const std::shared_ptr<const FactorPage> page = factor_page(from);
  for (std::size_t row = 0; row < page->size(); ++row) {
    if (const Copy copy = page->copy(row); copy.length != 0) copies.push_back(copy);
  }
  return page->start(page->size());
}

std::shared_ptr<const FactorPage> TextReader::factor_page(TextPosition position) {
  return factor_pages_.get(position.value, [&] {
    return pages_.get<FactorPage>(
        pages_.find(tables_of(alphabet_).factors, FactorExtent::kSymbols, position.value), pages_, alphabet_);
  });
}

RuleText& TextReader::rules() {
  if (!rules_) rules_ = RuleText::of(pages_, alphabet_);
  return *rules_;
}

void TextReader::fill(const Transfer& request, unsigned depth) {
  if (request.end <= out_start_) return fill_from_kept(request, depth);
  // The output fills from left to right, and a source lies before its target, so this part of it is done.
  const Transfer done = request.part(std::max(request.begin, out_start_), request.end);
  symbols::copy_symbols(alphabet_, out_, done.begin - out_start_, done.size(), done.reversed, out_, done.at);
  if (request.begin < done.begin) fill_from_kept(request.part(request.begin, done.begin), depth);
}

void TextReader::fill_from_kept(const Transfer& request, unsigned depth) {
  TextPosition at = request.begin;
  while (kept_ != nullptr && at < request.end) {
    const KeptText::KeptRange* range = kept_->range_after(at);
    if (range == nullptr || range->begin >= request.end) break;
    if (at < range->begin) fill_from_factors(request.part(at, range->begin), depth);
    const Transfer kept = request.part(std::max(at, range->begin), std::min(request.end, range->end));
    kept_->read(*range, kept.begin, kept.size(), kept.reversed, out_, kept.at, scratch_blocks_);
    at = kept.end;
  }
  if (at < request.end) fill_from_factors(request.part(at, request.end), depth);
}

void TextReader::fill_from_factors(const Transfer& request, unsigned depth) {
  require(depth <= kMaxDepth, "a chain of copies is too long");
  if (request.begin < rules_end_) {
    const Transfer ruled = request.part(request.begin, std::min(request.end, rules_end_));
    rules().read(ruled.begin, ruled.size(), ruled.reversed, out_, ruled.at);
    // Only copies draw on kept text, and there may be none.
    if (rules_end_.value != size_) work_ += ruled.size();
  }
  for (TextPosition at = std::max(request.begin, rules_end_); at < request.end;) {
    const std::shared_ptr<const FactorPage> page = factor_page(at);
    for (std::size_t row = page->row_at(at); row < page->size() && at < request.end; ++row) {
      ++work_;
      const Copy copy = page->copy(row);
      if (at < copy.target) {
        const Transfer literals = request.part(at, std::min(request.end, copy.target));
        fill_from_literals(page->first_literal(row) + (at - page->start(row)), literals);
        at = literals.end;
      }
      const TextPosition stop = std::min(request.end, copy.end());
      if (at < stop) {
        const Copy part = copy.slice(at, stop);
        const TextPosition source = part.source();
        fill({source, source + part.length, part.reversed() != request.reversed, request.part(at, stop).at},
             depth + 1);
        at = stop;
      }
    }
  }
}

void TextReader::fill_from_literals(std::uint64_t literal, const Transfer& request) {
  work_ += KeptText::work_of_literals(alphabet_, request.size());
  for (TextPosition at = request.begin; at < request.end;) {
    if (!literal_page_ || !literal_page_->ref.covers(LiteralExtent::kLiterals, literal)) {
      literal_page_ = literal_pages_.get(literal, [&] {
        return pages_.get<LiteralPage>(
            pages_.find(tables_of(alphabet_).literals, LiteralExtent::kLiterals, literal), pages_, alphabet_);
      });
    }
    const auto& page = literal_page_->ref;
    const Transfer part =
        request.part(at, std::min(request.end, at + (page.end(LiteralExtent::kLiterals) - literal)));
    symbols::copy_symbols(alphabet_, literal_page_->packed(), literal - page.begin(LiteralExtent::kLiterals),
                          part.size(), part.reversed, out_, part.at);
    literal += part.size();
    at = part.end;
  }
}

}  // namespace slpack::archive
