#pragma once

#include <vector>

#include "algorithms/work.hpp"

namespace slpack::algorithms {

/// All the periods, and all the lengths of covers, ascending (Lifshits 2007, section 3.2).
/// They add rules to the grammar.
std::vector<Progression> find_periods(slp::Slp& slp, const Text& text, Work& work);
std::vector<Progression> find_covers(slp::Slp& slp, const Text& text, Work& work);

}  // namespace slpack::algorithms
