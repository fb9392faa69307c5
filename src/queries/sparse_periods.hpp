#pragma once

#include "queries/fingerprints.hpp"

namespace slpack::queries {

/// The sparse periods of least size (Lifshits 2007, section 5.2.3), for a text that is not empty. A sparse
/// period is a chain of bounded periods (a, b), each of whose b divides the next a; a text has (a, b) if each
/// of its blocks of b letters has the period a. For each divisor a, those b are the divisors of one number,
/// which takes time polynomial in the rules to find. The best chains are paths among the divisors.
SparsePeriods find_sparse_periods(slp::Slp& slp, slp::Symbol text, Fingerprints& prints, Work& work);

}  // namespace slpack::queries
