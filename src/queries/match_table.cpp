#include "queries/match_table.hpp"

#include <algorithm>

#include "queries/progression.hpp"

namespace slpack::queries {

using slp::Symbol;

Progression MatchTable::crossing(Symbol pattern, Symbol rule) {
  if (slp::is_letter(pattern) || slp_.length(pattern) > slp_.length(rule)) return {};
  if (pattern == rule) return {0, 0, 1};
  if (const auto known = entries_.find({pattern, rule}); !known.empty()) return known.value;
  const Progression starts = compute(pattern, rule);
  entries_.insert({pattern, rule, starts, true});
  return starts;
}

Progression MatchTable::starting_in(Symbol pattern, Symbol text, std::uint64_t least, std::uint64_t most) {
  const std::uint64_t size = slp_.length(pattern);
  // The range is narrower than the pattern, so at most one child of a rule can hold an occurrence of it
  // whole. All that are found make one progression, but they are not found in order.
  std::uint64_t first = most;
  std::uint64_t last = least;
  std::uint64_t count = 0;
  for (std::uint64_t offset = 0; slp_.length(text) >= size;) {
    work_.add();
    most = std::min(most, offset + (slp_.length(text) - size));
    least = std::max(least, offset);
    if (least > most) break;
    if (slp::is_letter(text)) return text == pattern ? Progression{offset, 0, 1} : Progression{};
    const slp::Rule rule = slp_.rule(text);
    const std::uint64_t cut = offset + slp_.length(rule.left);
    if (least < cut && most + size > cut) {
      const Progression found = clipped(shifted(crossing(pattern, text), offset), least, most);
      if (found.count != 0) {
        first = std::min(first, found.first);
        last = std::max(last, last_of(found));
        count += found.count;
      }
    }
    text = most >= cut ? rule.right : rule.left;
    offset = most >= cut ? cut : offset;
  }
  return spanning(first, last, count);
}

Progression MatchTable::compute(Symbol pattern, Symbol rule) {
  const slp::Rule parts = slp_.rule(pattern);
  const std::uint64_t cut = slp_.length(slp_.rule(rule).left);
  const std::uint64_t least = cut - std::min(cut, parts.length - 1);
  const std::uint64_t most = std::min(cut - 1, slp_.length(rule) - parts.length);
  const std::uint64_t left = slp_.length(parts.left);
  const bool left_is_longer = left >= parts.length - left;
  const Symbol longer = left_is_longer ? parts.left : parts.right;
  const std::uint64_t shift = left_is_longer ? 0 : left;
  const std::uint64_t width = slp_.length(longer);

  Progression found;
  for (std::uint64_t from = least; from <= most; from += width) {
    const Progression anchors =
        starting_in(longer, rule, from + shift, from + std::min(width - 1, most - from) + shift);
    if (anchors.count != 0)
      found = united(found, with_shorter_part(parts, rule, shifted(anchors, 0 - shift)));
  }
  return found;
}

/// The longer part's occurrences overlap, so the text under them has their step as a period. Where the
/// shorter part would lie wholly in that text, it fits at all of the starts or at none. Near its end,
/// one search settles it.
Progression MatchTable::with_shorter_part(const slp::Rule& pattern, Symbol text, const Progression& starts) {
  const std::uint64_t left = slp_.length(pattern.left);
  const std::uint64_t right = pattern.length - left;
  const Symbol shorter = left >= right ? pattern.right : pattern.left;
  const std::uint64_t shift = left >= right ? left : 0;
  const std::uint64_t size = std::min(left, right);
  const std::uint64_t first = starts.first;
  const std::uint64_t last = last_of(starts);

  Progression inland;
  Progression seaside = starts;
  if (last - first >= size) {
    inland = left >= right ? clipped(starts, first, last - size) : clipped(starts, first + size, last);
    seaside =
        left >= right ? clipped(starts, last - size + 1, last) : clipped(starts, first, first + size - 1);
    if (!occurs_at(shorter, text, inland.first + shift)) inland = {};
  }
  const Progression fits = starting_in(shorter, text, seaside.first + shift, last_of(seaside) + shift);
  return united(inland, intersection(seaside, shifted(fits, 0 - shift)));
}

MatchTable::Summary MatchTable::summarise(Symbol pattern, const BalancedText& text) {
  const std::uint64_t size = slp_.length(pattern);
  storage::PagedArray<Summary> summaries(slp_.workspace());
  const auto summary_of = [&](Symbol symbol) {
    if (slp::is_letter(symbol) || symbol == slp::kEmpty) return Summary{.count = symbol == pattern ? 1U : 0U};
    return slp_.length(symbol) < size ? Summary{} : summaries.get(symbol - text.first);
  };
  for (Symbol symbol = text.first; symbol < text.first + text.rules(); ++symbol) {
    work_.add();
    const slp::Rule rule = slp_.rule(symbol);
    Summary sum;
    const auto add = [&](const Summary& more, std::uint64_t offset) {
      if (more.count == 0) return;
      if (sum.count == 0) sum.first = more.first + offset;
      sum.has_gap = sum.has_gap || more.has_gap || (sum.count != 0 && more.first + offset - sum.last > size);
      sum.last = more.last + offset;
      sum.count += more.count;
    };
    if (rule.length >= size) {
      add(summary_of(rule.left), 0);
      // Each of these is needed once, so it is not kept.
      const Progression across = slp::is_letter(pattern) ? Progression{} : compute(pattern, symbol);
      add({across.count, across.first, last_of(across)}, 0);
      add(summary_of(rule.right), slp_.length(rule.left));
    }
    summaries.push_back(sum);
  }
  return summary_of(text.root);
}

}  // namespace slpack::queries
