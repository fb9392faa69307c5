#pragma once

#include "archive/lookup/open_archive.hpp"
#include "runtime/operation.hpp"
#include "slpack/amplicon.hpp"

namespace slpack::search {

/// Returns the number of products. It plans on all of the free budget.
std::uint64_t find_amplicons(Operation& operation, archive::OpenArchive& archive,
                             const AmpliconRequest& request);

}  // namespace slpack::search
