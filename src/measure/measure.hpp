#pragma once

#include "slpack/measure.hpp"

namespace slpack::measuring {

// The rows and the last line of `slpack compare`.

Measurement measure_method(const Inputs& inputs, const CompressOptions& options, bool as_grammar,
                           std::uint64_t most_bytes);
FactorCounts count_baselines(const Inputs& inputs, const Options& options);

}  // namespace slpack::measuring
