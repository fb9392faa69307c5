#pragma once

#include <string>
#include <vector>

#include "runtime/operation.hpp"
#include "slpack/compress.hpp"

namespace slpack::archive {

/// Copies the first archive, and appends what the others hold.
Stats merge(Operation& operation, const std::vector<std::string>& archives, const std::string& output,
            bool best);

}  // namespace slpack::archive
