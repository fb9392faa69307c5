#pragma once

#include <cstdint>

namespace slpack::symbols {

/// Whether the 64 bases from `target_at` on have kShiftedRun in a row that equal those of the source, at some
/// shift of up to kMostShift either way other than 0. The source starts kMostShift before the unshifted
/// place.
bool has_shifted_run(const std::uint8_t* source, std::int64_t source_at, const std::uint8_t* target,
                     std::int64_t target_at);

inline constexpr int kShiftedRun = 8;
inline constexpr int kMostShift = 16;

}  // namespace slpack::symbols
