#pragma once

#include "queries/work.hpp"

namespace slpack::queries {

/// The window subsequence problems (Lifshits 2007, section 3.3), for a pattern of k letters, at least one.
///
/// The thesis keeps a length for every substring of the pattern. It is enough to keep, for each place in the
/// pattern, how far a greedy pass over the rule gets from there, in each direction, so time and space are
/// O(k) for a rule.
Windows count_windows(slp::Slp& slp, const BalancedText& text, Bytes pattern, std::uint64_t width,
                      Work& work);

}  // namespace slpack::queries
