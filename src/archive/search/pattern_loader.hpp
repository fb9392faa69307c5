#pragma once

#include "archive/container/container.hpp"
#include "archive/search/patterns.hpp"
#include "runtime/operation.hpp"
#include "slpack/search.hpp"

namespace slpack::search {

/// Adds the patterns of a request, and refuses those that could never match in `archive`.
void load_patterns(Operation& operation, const archive::Container& archive, const SearchRequest& request,
                   Patterns& patterns);

}  // namespace slpack::search
