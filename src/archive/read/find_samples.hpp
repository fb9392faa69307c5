#pragma once

#include <string>
#include <vector>

#include "archive/read/cursor.hpp"

namespace slpack::archive {

/// The numbers of the samples with these names, or else these file names. Throws NotFound, with the nearest
/// name, for one that the archive lacks.
std::vector<std::uint64_t> find_samples(Cursor& cursor, const std::vector<std::string>& names);

}  // namespace slpack::archive
