#pragma once

#include <span>

#include "archive/parse/aligner.hpp"

namespace slpack::parse {

/// Among near-equal genomes, the next source usually matches well back into the copy before it, so the two
/// may meet anywhere in between. This makes them meet where the first one's length is roundest, since its low
/// zeros need not be written. The block's hidden bases must have their last values.
void round_lengths(const EarlierText& earlier, const symbols::Block& block, Aligner& aligner,
                   std::span<Copy> copies);

}  // namespace slpack::parse
