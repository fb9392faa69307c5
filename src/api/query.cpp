#include "slpack/query.hpp"

#include "queries/answers.hpp"
#include "queries/longest.hpp"

namespace slpack {

Equality query_equal(const Operand& a, const Operand& b, const QueryOptions& options) {
  return queries::answer_equal(a, b, options);
}

Matches query_match(const Operand& pattern, const Operand& text, std::optional<std::uint64_t> offset,
                    const QueryOptions& options) {
  return queries::answer_match(pattern, text, offset, options);
}

std::vector<Progression> query_periods(const Operand& text, const QueryOptions& options) {
  return queries::answer_periods(text, options);
}

std::vector<Progression> query_covers(const Operand& text, const QueryOptions& options) {
  return queries::answer_covers(text, options);
}

Windows query_subsequence(const Operand& text, const std::string& pattern, std::uint64_t width,
                          const QueryOptions& options) {
  return queries::answer_subsequence(text, pattern, width, options);
}

Embedding query_embeds(const Operand& a, const Operand& b, const QueryOptions& options) {
  return queries::answer_embeds(a, b, options);
}

Distance query_hamming(const Operand& a, const Operand& b, const QueryOptions& options) {
  return queries::answer_hamming(a, b, options);
}

SparsePeriods query_sparse_periods(const Operand& text, const QueryOptions& options) {
  return queries::answer_sparse_periods(text, options);
}

CommonSubstring query_common(const Operand& a, const Operand& b, const QueryOptions& options) {
  return queries::answer_common(a, b, options);
}

LongestSubstring query_palindromes(const Operand& text, Symmetry symmetry, const QueryOptions& options) {
  return queries::answer_palindromes(text, symmetry, options);
}

LongestSubstring query_squares(const Operand& text, const QueryOptions& options) {
  return queries::answer_squares(text, options);
}

}  // namespace slpack
