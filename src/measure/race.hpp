#pragma once

// Tells which of some challengers are quicker than a baseline, on a machine whose speed drifts and jumps.
//
// The baseline runs before and after every few challengers. A challenger wins a round if it is clearly
// quicker than both of those runs. One that is no better does so at most one time in three, however large the
// noise is and whatever its shape, so a count of wins needs no model of the noise. A second miss ends its
// race.

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "slpack/measure.hpp"

namespace slpack::measuring {

/// By luck alone, about one challenger in nine gets the first count, and one in a hundred the second.
inline constexpr unsigned kWinsToShortlist = 3;
inline constexpr unsigned kWinsToConfirm = 6;

struct Lap {
  /// Nothing if the run did not finish.
  std::optional<double> seconds;
  /// Whether it cannot be chosen, so that to repeat it would be a waste.
  bool is_ruled_out = false;
};

struct Standing {
  Sweep::Verdict verdict = Sweep::Verdict::kNoGain;
  /// For each round, its time over the mean of the baseline's two.
  std::vector<double> ratios;
  /// Why a median that looks like a gain is none.
  std::string doubt;
};

/// The place of the median among some values, or of the higher of two.
std::size_t median_place(const std::vector<double>& values);

std::vector<Standing> race(const std::function<double()>& time_baseline,
                           const std::vector<std::function<Lap()>>& challengers, unsigned wins_needed);

}  // namespace slpack::measuring
