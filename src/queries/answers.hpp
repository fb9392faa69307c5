#pragma once

#include "slpack/query.hpp"

namespace slpack::queries {

// Each opens its operands, picks an engine, and answers the query that slpack/query.hpp describes.

Equality answer_equal(const Operand& a, const Operand& b, const QueryOptions& options);
Matches answer_match(const Operand& pattern, const Operand& text, std::optional<std::uint64_t> offset,
                     const QueryOptions& options);
std::vector<Progression> answer_periods(const Operand& text, const QueryOptions& options);
std::vector<Progression> answer_covers(const Operand& text, const QueryOptions& options);
Windows answer_subsequence(const Operand& text, const std::string& pattern, std::uint64_t width,
                           const QueryOptions& options);
Embedding answer_embeds(const Operand& a, const Operand& b, const QueryOptions& options);
Distance answer_hamming(const Operand& a, const Operand& b, const QueryOptions& options);
SparsePeriods answer_sparse_periods(const Operand& text, const QueryOptions& options);

}  // namespace slpack::queries
