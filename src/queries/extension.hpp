#pragma once

#include <functional>

#include "queries/finding.hpp"
#include "slpack/query.hpp"

namespace slpack::queries {

/// A place in the text that an anchor comes from, or in the other text, in which it was sought.
struct SidedPlace {
  bool is_in_other;
  std::uint64_t at;
};

/// Grows to its full length the match of the `known` letters that follow two places.
using Extend = std::function<Finding(SidedPlace, SidedPlace, std::uint64_t known)>;
using VisitMatch = std::function<void(const Finding&)>;

/// An anchor is a substring from which matches are grown.
struct AnchorHits {
  std::uint64_t at;
  std::uint64_t size;
  /// In the other text. The step is less than the size.
  Progression starts;
  /// Whether the other text is the anchor's own, and all the starts lie on one side of the anchor.
  bool is_own_text = false;
};

/// Visits at most six of the matches through an anchor's hits, among them the leftmost longest, and in the
/// anchor's own text the one that makes the longest square.
///
/// With several hits the anchor has their step as a period, and so has a stretch around it in either text. A
/// match is then just the overlap of the two stretches, unless it lines up their starts or their ends. So
/// only the hits nearest to doing that are extended.
void extend_hits(const AnchorHits& hits, const Extend& extend, const VisitMatch& visit);

}  // namespace slpack::queries
