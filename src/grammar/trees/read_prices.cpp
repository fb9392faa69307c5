#include "grammar/trees/read_prices.hpp"

#include <algorithm>
#include <utility>

#include "grammar/trees/literal_store.hpp"

namespace slpack::grammar {
namespace {

/// A page of the usual size.
constexpr std::uint64_t kDibitsInPage = 4 * 4096;

/// What spelling a span costs over sharing it, if a leaf is open for its text.
std::int64_t extra_for_spelling(const Span& span) {
  // A longer span is dearer than any page, and still cheaper than what is never shared.
  constexpr std::uint64_t kLongestPriced = Span::kNeverShared / 2;
  return static_cast<std::int64_t>(std::min(span.tree.length(), kLongestPriced)) - span.shared_price;
}

}  // namespace

std::uint32_t ReadPrices::of_sharing(Edge span) {
  if (!span.is_leaf()) return kNodePrice + kPagePrice;
  if (LiteralStore::is_inline(span)) return Span::kNeverShared;
  const std::uint64_t first = span.target() / kDibitsInPage;
  const std::uint64_t last = (span.target() + span.length() - 1) / kDibitsInPage;
  const bool knows_first = revisits(first);
  const bool knows_last = last != first && revisits(last);
  return knows_first || knows_last ? kNodePrice : kNodePrice + kPagePrice;
}

bool ReadPrices::revisits(std::uint64_t page) {
  return std::exchange(recent_[page % kRecentPages], page) == page;
}

void spell_cheaper_spans(std::span<Span> spans, bool follows_text) {
  for (Span& span : spans) {
    follows_text = span.is_spelled =
        extra_for_spelling(span) + (follows_text ? 0 : ReadPrices::kNodePrice) < 0;
  }
}

// Let T(i) and S(i) be the least prices of the spans up to i, with the last one spelled or shared:
//   T(i) = min(T(i - 1), S(i - 1) + node) + length(i)        S(i) = min(T(i - 1), S(i - 1)) + shared(i)
// Only T - S matters. Below 0 a span is spelled and from a node's price on it is shared, whatever follows.
// In between it goes the way of the next.
void spell_cheapest_runs(std::span<Span> spans, bool follows_text) {
  const std::int64_t node = ReadPrices::kNodePrice;
  std::int64_t difference = follows_text ? 0 : node;
  for (Span& span : spans) {
    difference = std::clamp<std::int64_t>(difference, 0, node) + extra_for_spelling(span);
    span.is_spelled = difference < 0;
    span.goes_with_next = difference < node;
  }
  bool next_is_spelled = false;
  for (std::size_t i = spans.size(); i-- != 0;) {
    Span& span = spans[i];
    span.is_spelled |= span.goes_with_next & next_is_spelled;
    next_is_spelled = span.is_spelled;
  }
}

}  // namespace slpack::grammar
