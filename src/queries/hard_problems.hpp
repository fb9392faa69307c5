#pragma once

// The Hamming distance of two grammars is #P-complete, and telling whether one's text is a subsequence of the
// other's is NP-hard and coNP-hard (Lifshits 2007, chapter 4). These go down one text's rules, and skip a
// rule if the substring of the other text against it is equal to it, or is one that it has met before. That
// is quick on texts that are nearly equal or that repeat, and can take time in step with the length on
// others.

#include "queries/fingerprints.hpp"

namespace slpack::queries {

/// The texts are equally long.
std::uint64_t hamming_distance(slp::Slp& slp, slp::Symbol a, slp::Symbol b, Fingerprints& prints, Work& work);

bool is_subsequence_of(slp::Slp& slp, slp::Symbol a, slp::Symbol b, Fingerprints& prints, Work& work);

}  // namespace slpack::queries
