#pragma once

#include "archive/lookup/open_archive.hpp"
#include "runtime/operation.hpp"
#include "slpack/search.hpp"

namespace slpack::search {

/// Finds the patterns in all the samples, in as few passes as the budget allows. Returns the number of hits.
std::uint64_t search_archive(Operation& operation, archive::OpenArchive& archive,
                             const SearchRequest& request);

}  // namespace slpack::search
