#pragma once

// Longest substrings in time polynomial in the rules. Each is sought among the lengths from S to 2 S - 1, for
// falling powers of two S. One of that length touches a rule's cut, so it holds an anchor of that cut, and is
// a match through it: with the other text, with the mirror image, or with the text itself.

#include "queries/finding.hpp"
#include "queries/fingerprints.hpp"

namespace slpack::queries {

Finding common_by_rules(slp::Slp& slp, const BalancedText& a, const BalancedText& b, Fingerprints& prints,
                        Work& work);

/// Adds the text that is `text` backwards with each letter's partner in its place, rule for rule.
BalancedText add_mirror_image(slp::Slp& slp, const BalancedText& text, const Partners& partners);
Finding palindrome_by_rules(slp::Slp& slp, const BalancedText& text, const BalancedText& mirror_image,
                            Fingerprints& prints, Work& work);

Finding square_by_rules(slp::Slp& slp, const BalancedText& text, Fingerprints& prints, Work& work);

}  // namespace slpack::queries
