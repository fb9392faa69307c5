#pragma once

#include "queries/extension.hpp"
#include "queries/readable_text.hpp"
#include "queries/work.hpp"

namespace slpack::queries {

/// Gets a match, and returns the length of the shortest that is still wanted.
using WeighMatch = std::function<std::uint64_t(const Finding&)>;

/// For matches too long to hold. It takes anchors from `text` so closely that each match of `shortest`
/// letters has one, reads `other` through for each, and visits what extend_hits does. If the two are one
/// object, only hits after the anchor count. It holds about a megabyte.
void scan_long_matches(const ReadableText& text, const ReadableText& other, std::uint64_t shortest,
                       Work& work, const WeighMatch& weigh);

}  // namespace slpack::queries
