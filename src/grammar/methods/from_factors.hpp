#pragma once

// What the constructions that start from exact LZ77 have in common.

#include <array>

#include "grammar/lz77/lz77.hpp"
#include "grammar/methods/method.hpp"
#include "grammar/trees/node_pool.hpp"
#include "storage/paged_array.hpp"
#include "util/stopwatch.hpp"

namespace slpack::methods {

/// A text and its factors.
struct Factored {
  lz77::TextFile text;
  storage::PagedArray<lz77::Factor>& factors;
};

using Construction = std::function<slp::Symbol(const Job&, const Factored&)>;

/// A builder that factorizes its whole text, and hands it to `construct`.
std::unique_ptr<Builder> from_factors(const Job& job, Construction construct);

/// A leaf of the papers' trees: its target is the letter.
inline grammar::Edge letter_leaf(std::uint64_t letter) { return grammar::Edge::leaf(letter, 1); }

/// Adds the pool's counts to the job's. Comes before `to_rules`, whose reads are not part of the
/// construction.
void count_construction(const Job& job, const grammar::NodePool& pool, std::uint64_t rotations,
                        const Stopwatch& stopwatch);

/// Turns a tree of letters into the job's rules: one for each node and strand, or with `merge_equal`, for
/// each right side. Its progress counts the nodes.
slp::Symbol to_rules(const Job& job, grammar::NodePool& pool, grammar::Edge root, bool merge_equal);

/// Order-0 entropy, in bits a letter.
double entropy_of(const std::array<std::uint64_t, 256>& counts);

}  // namespace slpack::methods
