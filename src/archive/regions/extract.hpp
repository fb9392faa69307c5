#pragma once

#include "archive/lookup/open_archive.hpp"
#include "runtime/operation.hpp"
#include "slpack/region.hpp"

namespace slpack::archive {

/// Writes the regions of a request as FASTA, in parts.
void extract(Operation& operation, OpenArchive& archive, const ExtractRequest& request,
             const std::function<void(std::string_view)>& write);

}  // namespace slpack::archive
