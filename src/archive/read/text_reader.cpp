#include "archive/read/text_reader.hpp"

#include <algorithm>

namespace slpack::archive {
namespace {

/// The pages among these stay pinned.
constexpr std::size_t kPartsHeld = 8;

}  // namespace

TextReader::TextReader(PageReader& pages, symbols::Alphabet alphabet)
    : pages_(pages),
      alphabet_(alphabet),
      size_(text_size(pages.container().trailer(), alphabet)),
      rules_end_{pages.container().total(tables_of(alphabet).rules, RuleExtent::kSymbols)} {}

void TextReader::use(KeptText* kept) {
  if (kept == std::exchange(kept_, kept)) return;
  kept_pages_.reset();
  if (kept != nullptr) kept_pages_.emplace(kept->pages());
}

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
  const PagePins<FactorPage>::Use page = factor_page(from);
  for (std::size_t row = 0; row < page->size(); ++row) {
    if (const Copy copy = page->copy(row); copy.length != 0) copies.push_back(copy);
  }
  return page->start(page->size());
}

PagePins<FactorPage>::Use TextReader::factor_page(TextPosition position) {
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
    kept_->read(*range, kept.begin, kept.size(), kept.reversed, out_, kept.at, *kept_pages_);
    at = kept.end;
  }
  if (at < request.end) fill_from_factors(request.part(at, request.end), depth);
}

template <typename Follow>
TextPosition TextReader::fill_from_page(const FactorPage& page, std::size_t row, const Transfer& request,
                                        const Follow& follow) {
  TextPosition at = request.begin;
  for (; row < page.size() && at < request.end; ++row) {
    ++work_;
    const Copy copy = page.copy(row);
    if (at < copy.target) {
      const Transfer literals = request.part(at, std::min(request.end, copy.target));
      fill_from_literals(page.first_literal(row) + (at - page.start(row)), literals);
      at = literals.end;
    }
    const TextPosition stop = std::min(request.end, copy.end());
    if (at < stop) {
      const Copy part = copy.slice(at, stop);
      const TextPosition source = part.source();
      follow(source, source + part.length, part.reversed() != request.reversed, request.part(at, stop).at);
      at = stop;
    }
  }
  return at;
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
    const PagePins<FactorPage>::Use page = factor_page(at);
    at = fill_from_page(*page, page->row_at(at), request.part(at, request.end),
                        [&](auto... source) { fill({source...}, depth + 1); });
  }
}

void TextReader::start_snippets(TextPosition end, std::uint8_t* packed) {
  if (!snippets_) snippets_ = std::make_unique<SnippetQueue>();
  snippets_->reset(end);
  out_ = packed;
  out_start_ = {size_};
}

void TextReader::add_snippet(TextPosition from, std::uint64_t count, std::uint64_t at) {
  queue({from, from + count, false, at}, 0);
}

inline void TextReader::queue(const Transfer& request, unsigned depth) {
  if (depth > kMaxDepth ||
      !snippets_->try_add(request.begin, request.size(), request.reversed, request.at, depth))
    fill(request, depth);
}

void TextReader::finish_snippets() {
  SnippetQueue::Batch batch;
  for (std::span<const Snippet> left = snippets_->take(batch); !left.empty();) {
    left = left.subspan(locate(left));
    for (const Located& located : located_) advance(located);
    if (left.empty()) left = snippets_->take(batch);
  }
  held_.clear();
}

inline void TextReader::advance(const Located& located) {
  const Snippet& snippet = *located.snippet;
  const HeldPart& part = *located.part;
  const Transfer request{snippet.begin, snippet.begin + snippet.size, snippet.reversed, snippet.at};
  TextPosition at = request.begin;
  if (part.page) {
    at = fill_from_page(*part.page, part.page->row_at(at, located.group), request,
                        [&](auto... source) { queue({source...}, snippet.depth + 1U); });
  } else if (part.range != nullptr && request.end <= part.range->end) {
    return kept_->read(*part.range, at, request.size(), request.reversed, out_, request.at, *kept_pages_);
  }
  if (at < request.end) fill_from_kept(request.part(at, request.end), snippet.depth);
}

std::size_t TextReader::locate(std::span<const Snippet> snippets) {
  located_.clear();
  held_.reserve(kPartsHeld);
  if (held_.size() == kPartsHeld) held_.clear();
  const HeldPart* held = held_.empty() ? nullptr : &held_.back();
  for (const Snippet& snippet : snippets) {
    const auto covers = [&](const HeldPart& part) { return snippet.begin - part.begin < part.size; };
    if (held == nullptr || !covers(*held)) {
      const auto found = std::ranges::find_if(held_, covers);
      if (found == held_.end() && held_.size() == kPartsHeld) break;
      held = found != held_.end() ? &*found : &held_.emplace_back(part_at(snippet.begin));
    }
    Located& located = located_.emplace_back();
    located.snippet = &snippet;
    located.part = held;
    if (held->page) {
      located.group = held->page->group_at(snippet.begin);
      held->page->prefetch(located.group);
    } else if (held->range != nullptr) {
      kept_->will_read(*held->range, snippet.begin, *kept_pages_);
    }
  }
  return located_.size();
}

TextReader::HeldPart TextReader::part_at(TextPosition position) {
  const auto [begin, next] = kept_ != nullptr ? kept_->gap_at(position) : KeptText::Gap{};
  if (next != nullptr && next->begin <= position) return {next->begin, next->end - next->begin, {}, next};
  if (position < rules_end_) return {position, 1, {}, nullptr};
  PagePins<FactorPage>::Use page = factor_page(position);
  const TextPosition first = std::max(begin, page->start(0));
  const TextPosition end =
      std::min(next != nullptr ? next->begin : TextPosition{size_}, page->start(page->size()));
  return {first, end - first, std::move(page), nullptr};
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
