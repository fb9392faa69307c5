#pragma once

// Decides which settings to try, and which to suggest. It reads no clock and no file.

#include "measure/entrant.hpp"

namespace slpack::measuring {

/// Tries one key at a time with `on_sample`. What wins is then timed afresh with `in_earnest`, because the
/// best of many noisy trials flatters itself: against `given`, which must run, and against the defaults.
/// Fills in `runs`, `spilled`, `confirmations`, `advice` and `best`.
Sweep advise(const Settings& given, const Compression& on_sample, const Compression& in_earnest);

/// The sweep in which not even `given` finished.
Sweep no_advice(const Settings& given);

}  // namespace slpack::measuring
