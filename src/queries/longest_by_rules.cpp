#include "queries/longest_by_rules.hpp"

#include <algorithm>
#include <bit>

#include "queries/anchors.hpp"

namespace slpack::queries {
namespace {

std::uint64_t less_by(std::uint64_t number, std::uint64_t by) { return number - std::min(number, by); }

/// Calls `visit` with each selected cut whose rule could hold what is `best` by then, and each of its
/// anchors.
template <typename Visit>
void for_each_anchor(slp::Slp& slp, CutList& cuts, AnchoredMatcher& matcher, std::uint64_t scale,
                     const Finding& best, const Visit& visit) {
  for (std::uint64_t i = 0; i < cuts.size(); ++i) {
    const RuleCut cut = cuts.get(i);
    if (slp.length(cut.rule) < best.length) continue;
    for (const AnchorRule& anchor : matcher.anchors_at(cut, scale)) visit(cut, anchor);
  }
}

}  // namespace

Finding common_by_rules(slp::Slp& slp, const BalancedText& a, const BalancedText& b, Fingerprints& prints,
                        Work& work) {
  CutList cuts(slp, a, prints, work);
  CutList other_cuts(slp, b, prints, work);
  AnchoredMatcher matcher(slp, prints, work);
  Finding best;
  for (std::uint64_t scale = std::bit_floor(std::min(slp.length(a.root), slp.length(b.root)));
       2 * scale > best.length; scale /= 2) {
    cuts.select(scale, 2 * scale);
    other_cuts.select(scale, 2 * scale);
    for_each_anchor(slp, cuts, matcher, scale, best, [&](const RuleCut& cut, const AnchorRule& anchor) {
      for (std::uint64_t i = 0; i < other_cuts.size(); ++i) {
        const RuleCut other = other_cuts.get(i);
        if (slp.length(other.rule) < best.length) continue;
        matcher.match(anchor, other.rule, less_by(other.at, 2 * scale), other.at + 2 * scale,
                      [&](const Finding& match) { best.improve(match.moved(cut.offset, other.offset)); });
      }
    });
  }
  return best;
}

BalancedText add_mirror_image(slp::Slp& slp, const BalancedText& text, const Partners& partners) {
  const slp::Symbol first = slp.end();
  const auto image_of = [&](slp::Symbol symbol) {
    if (symbol == slp::kEmpty) return symbol;
    return slp::is_letter(symbol) ? slp::Symbol{partners[symbol]} : symbol - text.first + first;
  };
  for (slp::Symbol symbol = text.first; symbol < text.first + text.rules(); ++symbol) {
    const slp::Rule rule = slp.rule(symbol);
    slp.pair(image_of(rule.right), image_of(rule.left));
  }
  return {first, image_of(text.root)};
}

Finding palindrome_by_rules(slp::Slp& slp, const BalancedText& text, const BalancedText& mirror_image,
                            Fingerprints& prints, Work& work) {
  CutList cuts(slp, text, prints, work);
  AnchoredMatcher matcher(slp, prints, work);
  Finding best;
  for (std::uint64_t scale = std::bit_floor(slp.length(text.root)); 2 * scale > best.length; scale /= 2) {
    cuts.select(scale, 2 * scale);
    for_each_anchor(slp, cuts, matcher, scale, best, [&](const RuleCut& cut, const AnchorRule& anchor) {
      const std::uint64_t length = slp.length(cut.rule);
      const std::uint64_t middle = length - cut.at;
      const slp::Symbol image = mirror_image.root - (text.root - cut.rule);
      matcher.match(anchor, image, less_by(middle, 2 * scale), middle + 2 * scale, [&](const Finding& match) {
        best.improve(palindrome_of(match, length).moved(cut.offset));
      });
    });
  }
  return best;
}

/// Here the scale is that of a half. The anchor lies in the half that touches the cut, which may be either.
Finding square_by_rules(slp::Slp& slp, const BalancedText& text, Fingerprints& prints, Work& work) {
  CutList cuts(slp, text, prints, work);
  AnchoredMatcher matcher(slp, prints, work);
  Finding best;
  for (std::uint64_t scale = std::bit_floor(slp.length(text.root) / 2); 4 * scale > best.length; scale /= 2) {
    cuts.select(2 * scale, 4 * scale);
    for_each_anchor(slp, cuts, matcher, scale, best, [&](const RuleCut& cut, const AnchorRule& anchor) {
      const VisitMatch keep_square = [&](const Finding& match) {
        best.improve(square_of(match).moved(cut.offset));
      };
      const std::uint64_t at = anchor.place.at;
      matcher.match(anchor, cut.rule, at + scale, at + 2 * scale - 1, keep_square);
      if (at >= scale) matcher.match(anchor, cut.rule, less_by(at, 2 * scale - 1), at - scale, keep_square);
    });
  }
  return best;
}

}  // namespace slpack::queries
