#pragma once

#include "slpack/measure.hpp"

namespace slpack::measuring {

/// What `slpack bench` runs.
Sweep sweep(const Inputs& inputs, const SweepOptions& options);

}  // namespace slpack::measuring
