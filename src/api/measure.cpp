#include "slpack/measure.hpp"

#include "measure/measure.hpp"
#include "measure/sweep.hpp"

namespace slpack {

Measurement measure(const Inputs& inputs, const CompressOptions& options, bool as_grammar,
                    std::uint64_t most_bytes) {
  return measuring::measure_method(inputs, options, as_grammar, most_bytes);
}

FactorCounts count_factors(const Inputs& inputs, const Options& options) {
  return measuring::count_baselines(inputs, options);
}

Sweep sweep_settings(const Inputs& inputs, const SweepOptions& options) {
  return measuring::sweep(inputs, options);
}

}  // namespace slpack
