#pragma once

#include "archive/container/format.hpp"

namespace slpack::archive {

/// Checks that the tables agree on how much the archive holds. It reads no page, and whatever is appended
/// counts on from these totals. Throws Malformed.
void check_totals(const Trailer& trailer);

}  // namespace slpack::archive
