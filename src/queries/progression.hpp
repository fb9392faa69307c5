#pragma once

#include "slpack/query.hpp"

namespace slpack::queries {

// A progression of fewer than two numbers has step 0, and an empty one starts at 0.

inline std::uint64_t last_of(const Progression& numbers) {
  return numbers.first + numbers.step * (numbers.count - 1);
}

/// The `count` numbers that lie evenly from `first` to `last`.
inline Progression spanning(std::uint64_t first, std::uint64_t last, std::uint64_t count) {
  return count == 0 ? Progression{}
                    : Progression{first, count == 1 ? 0 : (last - first) / (count - 1), count};
}

/// Adds `by`, modulo 2^64, to each.
inline Progression shifted(Progression numbers, std::uint64_t by) {
  if (numbers.count != 0) numbers.first += by;
  return numbers;
}

/// Those from `least` to `most`.
Progression clipped(const Progression& numbers, std::uint64_t least, std::uint64_t most);

/// Two sets without a common member, whose union is known to be a progression.
Progression united(const Progression& a, const Progression& b);

Progression intersection(const Progression& a, const Progression& b);

/// Adds numbers above those of `list`, as part of its last progression if they go on from it.
void append_to(std::vector<Progression>& list, const Progression& numbers);

}  // namespace slpack::queries
