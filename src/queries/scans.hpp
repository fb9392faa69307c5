#pragma once

// Answers by reading the operands through, for texts whose grammars would be nearly as long as they are.

#include <string_view>

#include "queries/readable_text.hpp"
#include "queries/work.hpp"

namespace slpack::queries {

/// The length of the longest common prefix.
std::uint64_t scan_common_prefix(const ReadableText& a, const ReadableText& b, Work& work);
std::uint64_t scan_hamming(const ReadableText& a, const ReadableText& b, Work& work);
bool scan_embeds(const ReadableText& a, const ReadableText& b, Work& work);
/// Visits the offsets of a pattern's occurrences, in order (Knuth, Morris and Pratt).
void scan_for(std::string_view pattern, const ReadableText& text, Work& work,
              const std::function<void(std::uint64_t)>& visit);

}  // namespace slpack::queries
