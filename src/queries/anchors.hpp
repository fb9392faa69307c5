#pragma once

#include "queries/cuts.hpp"
#include "queries/extension.hpp"
#include "queries/match_table.hpp"

namespace slpack::queries {

/// A rule or letter that occurs at `place`, and from which matches are grown.
struct AnchorRule {
  slp::Symbol symbol;
  TextPlace place;
};

/// Finds the matches through an anchor, whose hits the table gives as progressions.
class AnchoredMatcher {
 public:
  AnchoredMatcher(slp::Slp& slp, Fingerprints& prints, Work& work)
      : slp_(slp), prints_(prints), table_(slp, work) {}

  /// At most two, of which one lies in any substring of the rule that touches the cut and has `length`
  /// letters. Each has at least one part in 4 h of that length, for a height of h.
  [[nodiscard]] std::vector<AnchorRule> anchors_at(const RuleCut& cut, std::uint64_t length);

  /// Of the matches that put the anchor from `least` to `most` in `other`, visits some, among them the
  /// leftmost longest. If `other` is the anchor's own text, the longest square that they make is among them
  /// too.
  void match(const AnchorRule& anchor, slp::Symbol other, std::uint64_t least, std::uint64_t most,
             const VisitMatch& visit);

 private:
  /// The longest rule that the derivation puts wholly in [from, to).
  AnchorRule longest_within(slp::Symbol text, std::uint64_t from, std::uint64_t to);
  Finding extended(TextPlace a, TextPlace b, std::uint64_t known);

  slp::Slp& slp_;
  Fingerprints& prints_;
  MatchTable table_;
};

}  // namespace slpack::queries
