#pragma once

#include "archive/lookup/open_archive.hpp"
#include "runtime/operation.hpp"
#include "slpack/archive.hpp"

namespace slpack::archive {

/// Restores the samples that are named or listed, or all of them. `path` is the archive's, which is never
/// replaced.
Stats decompress(Operation& operation, OpenArchive& archive, const std::string& path,
                 const Destination& destination, const std::vector<std::string>& samples);

/// Checks every page and every sample.
Stats verify(Operation& operation, OpenArchive& archive);

}  // namespace slpack::archive
