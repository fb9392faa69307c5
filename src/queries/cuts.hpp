#pragma once

#include "queries/fingerprints.hpp"

namespace slpack::queries {

/// Where a rule's two parts meet. The leftmost occurrence of any substring lies in the first occurrence of
/// some rule, across or beside its cut.
struct RuleCut {
  slp::Symbol rule;
  /// From the start of the rule.
  std::uint64_t at;
  /// Of the rule's first occurrence in the text.
  std::uint64_t offset;
};

/// The cuts of a text, from left to right. A text of one letter has one, before it.
class CutList {
 public:
  CutList(slp::Slp& slp, const BalancedText& text, Fingerprints& prints, Work& work);

  /// Selects the cuts of the rules that have `shortest` letters or more, but not one that has the same
  /// letters within `radius` as an earlier one.
  void select(std::uint64_t shortest, std::uint64_t radius);
  [[nodiscard]] std::uint64_t size() const { return selected_.size(); }
  [[nodiscard]] RuleCut get(std::uint64_t index) { return selected_.get(index); }

 private:
  void list(slp::Symbol symbol, std::uint64_t offset, slp::RuleMap<bool>& is_listed);

  slp::Slp& slp_;
  Fingerprints& prints_;
  Work& work_;
  storage::PagedArray<RuleCut> all_;
  storage::PagedArray<RuleCut> selected_;
};

}  // namespace slpack::queries
