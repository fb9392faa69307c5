#pragma once

#include "runtime/operation.hpp"
#include "slpack/compress.hpp"

namespace slpack::archive {

/// Verifying shows that each sample decodes to its checksum. An input with the same size and checksum is
/// therefore in the archive.
Stats verify_against(Operation& operation, const std::string& archive, const Inputs& inputs);

}  // namespace slpack::archive
