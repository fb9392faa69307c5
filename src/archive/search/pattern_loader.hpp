#pragma once

#include "archive/search/patterns.hpp"
#include "runtime/operation.hpp"
#include "slpack/search.hpp"

namespace slpack::search {

/// Adds the patterns of a request, and refuses those that could never match.
void load_patterns(Operation& operation, const SearchRequest& request, bool allows_any_byte,
                   Patterns& patterns);

}  // namespace slpack::search
