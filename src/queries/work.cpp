#include "queries/work.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "slpack/error.hpp"

namespace slpack::queries {

void Work::expect(double steps) {
  constexpr double kStepsInAnHour = 3600 * 1e7;
  expected_ = static_cast<std::uint64_t>(std::min(steps, 1e19));
  if (steps >= kStepsInAnHour && options_.warning) {
    options_.warning(
        fmt::format("this query may take up to {:.1e} steps, which is on the order of {:.2g} hours", steps,
                    steps / kStepsInAnHour));
  }
}

void Work::check() {
  constexpr std::uint64_t kBetweenChecks = 1 << 16;
  if (limited_query_ != nullptr && done_ > options_.max_steps) {
    throw Error(fmt::format(
        "{} stopped at its limit of {} steps; these texts are a hard case, and --max-steps raises the limit",
        limited_query_, options_.max_steps));
  }
  next_check_ = done_ + (limited_query_ != nullptr ? std::min(kBetweenChecks, options_.max_steps - done_ + 1)
                                                   : kBetweenChecks);
  if (options_.progress)
    options_.progress({done_, done_ <= expected_ ? expected_ : 0, Progress::Unit::kSteps});
}

}  // namespace slpack::queries
