#pragma once

#include "archive/lookup/open_archive.hpp"

namespace slpack::archive {

/// Checks what restoring the samples does not: that the tables agree on where samples start,
/// and that the name index finds every record. Throws Malformed.
void check_tables(OpenArchive& archive);

}  // namespace slpack::archive
