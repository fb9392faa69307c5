#pragma once

#include "archive/read/open_archive.hpp"
#include "archive/search/patterns.hpp"
#include "slpack/search.hpp"

namespace slpack::search {

/// Finds `patterns` in all the samples, in as few passes as the budget allows. Returns the number of hits.
std::uint64_t search_archive(query::OpenArchive& archive, Patterns& patterns, const SearchRequest& request,
                             const std::function<void(const Progress&)>& progress);

}  // namespace slpack::search
