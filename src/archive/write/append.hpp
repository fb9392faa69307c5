#pragma once

#include <string>
#include <vector>

#include "runtime/operation.hpp"
#include "slpack/compress.hpp"

namespace slpack::archive {

/// Adds samples to an archive in place, all or nothing.
Stats append(Operation& operation, const std::string& archive, const Inputs& inputs, bool best);

}  // namespace slpack::archive
