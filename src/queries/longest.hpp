#pragma once

#include "slpack/query.hpp"

namespace slpack::queries {

// The queries for a longest substring. Each opens its operands, picks an engine, and answers as
// slpack/query.hpp describes.

CommonSubstring answer_common(const Operand& a, const Operand& b, const QueryOptions& options);
LongestSubstring answer_palindromes(const Operand& text, Symmetry symmetry, const QueryOptions& options);
LongestSubstring answer_squares(const Operand& text, const QueryOptions& options);

}  // namespace slpack::queries
