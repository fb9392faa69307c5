#pragma once

#include "archive/read/open_archive.hpp"
#include "archive/search/patterns.hpp"
#include "runtime/operation.hpp"

namespace slpack::search {

/// Warns once of the samples in which a sequence could be missed because they are only bytes, and once of the
/// patterns that cannot be sought in the FASTA samples, of either kind.
void warn_of_misses(Operation& operation, archive::OpenArchive& archive, Patterns& patterns);

}  // namespace slpack::search
