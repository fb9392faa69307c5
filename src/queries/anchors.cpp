#include "queries/anchors.hpp"

#include <algorithm>

namespace slpack::queries {

std::vector<AnchorRule> AnchoredMatcher::anchors_at(const RuleCut& cut, std::uint64_t length) {
  const std::uint64_t half = length - length / 2;
  std::vector<AnchorRule> anchors;
  if (cut.at >= half) anchors.push_back(longest_within(cut.rule, cut.at - half, cut.at));
  if (slp_.length(cut.rule) - cut.at >= half)
    anchors.push_back(longest_within(cut.rule, cut.at, cut.at + half));
  return anchors;
}

AnchorRule AnchoredMatcher::longest_within(slp::Symbol text, std::uint64_t from, std::uint64_t to) {
  if (to - from == slp_.length(text)) return {text, {text, 0}};
  const slp::Rule rule = slp_.rule(text);
  const std::uint64_t cut = slp_.length(rule.left);
  AnchorRule left{slp::kEmpty};
  AnchorRule right{slp::kEmpty};
  if (from < cut) left = longest_within(rule.left, from, std::min(to, cut));
  if (to > cut) right = longest_within(rule.right, std::max(from, cut) - cut, to - cut);
  if (slp_.length(left.symbol) >= slp_.length(right.symbol)) return {left.symbol, {text, left.place.at}};
  return {right.symbol, {text, cut + right.place.at}};
}

void AnchoredMatcher::match(const AnchorRule& anchor, slp::Symbol other, std::uint64_t least,
                            std::uint64_t most, const VisitMatch& visit) {
  const std::uint64_t size = slp_.length(anchor.symbol);
  if (slp_.length(other) < size) return;
  most = std::min(most, slp_.length(other) - size);
  const Extend extend = [&](SidedPlace a, SidedPlace b, std::uint64_t known) {
    const auto text_of = [&](SidedPlace place) { return place.is_in_other ? other : anchor.place.text; };
    return extended({text_of(a), a.at}, {text_of(b), b.at}, known);
  };
  for (std::uint64_t from = least; from <= most; from += size) {
    const Progression starts =
        table_.starting_in(anchor.symbol, other, from, std::min(most, from + size - 1));
    extend_hits({anchor.place.at, size, starts, other == anchor.place.text}, extend, visit);
  }
}

/// The `known` letters after the two places are equal.
Finding AnchoredMatcher::extended(TextPlace a, TextPlace b, std::uint64_t known) {
  const std::uint64_t before = prints_.agreement_before(a, b, known);
  const std::uint64_t after = prints_.agreement_after({a.text, a.at + known}, {b.text, b.at + known}, known);
  return {before + known + after, a.at - before, b.at - before};
}

}  // namespace slpack::queries
