#include "queries/cuts.hpp"

#include <algorithm>

namespace slpack::queries {

CutList::CutList(slp::Slp& slp, const BalancedText& text, Fingerprints& prints, Work& work)
    : slp_(slp), prints_(prints), work_(work), all_(slp.workspace()), selected_(slp.workspace()) {
  if (text.root == slp::kEmpty) return;
  if (slp::is_letter(text.root)) all_.push_back({text.root, 0, 0});
  slp::RuleMap<bool> is_listed(slp.workspace(), slp.end());
  list(text.root, 0, is_listed);
}

void CutList::list(slp::Symbol symbol, std::uint64_t offset, slp::RuleMap<bool>& is_listed) {
  if (slp::is_letter(symbol) || is_listed.get(symbol)) return;
  is_listed.set(symbol, true);
  work_.add();
  const slp::Rule rule = slp_.rule(symbol);
  const std::uint64_t cut = slp_.length(rule.left);
  list(rule.left, offset, is_listed);
  all_.push_back({symbol, cut, offset});
  list(rule.right, offset + cut, is_listed);
}

void CutList::select(std::uint64_t shortest, std::uint64_t radius) {
  // By the fingerprint of the letters around a cut: how many lie before it and after it.
  using Surroundings = storage::KeyedEntry<std::array<std::uint64_t, 2>>;
  storage::PagedTable<Surroundings> seen(slp_.workspace());
  selected_.clear();
  for (std::uint64_t i = 0; i < all_.size(); ++i) {
    work_.add();
    const RuleCut cut = all_.get(i);
    const std::uint64_t length = slp_.length(cut.rule);
    if (length < shortest) continue;
    const std::uint64_t before = std::min(radius, cut.at);
    const std::uint64_t after = std::min(radius, length - cut.at);
    const Wide print = prints_.of_range(cut.rule, cut.at - before, before + after);
    const Surroundings around{
        static_cast<std::uint64_t>(print), static_cast<std::uint64_t>(print >> 64), {before, after}, true};
    prints_.count_comparisons(seen.size(), before + after);
    if (seen.find(around).value == around.value) continue;
    seen.put(around);
    selected_.push_back(cut);
  }
}

}  // namespace slpack::queries
