#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>

#include "util/copy.hpp"

namespace slpack {

/// The diagonals of the latest copies, most recent first. The archive names a copy's source by its rank here,
/// so the parser keeps one too, to know what a copy will cost.
class RecentDiagonals {
 public:
  static constexpr unsigned kCapacity = 32;
  /// The rank of a diagonal that is near none of the others.
  static constexpr unsigned kFar = kCapacity;

  struct Neighbour {
    unsigned rank = kFar;
    std::int64_t shift = 0;
  };

  [[nodiscard]] unsigned size() const { return size_; }
  [[nodiscard]] Diagonal operator[](unsigned rank) const { return diagonals_[rank]; }

  /// The entry from which `diagonal` is cheapest to reach, if any is less than `reach` away.
  [[nodiscard]] Neighbour nearest(Diagonal diagonal, std::uint64_t reach) const {
    Neighbour best;
    for (unsigned rank = 0; rank < size_; ++rank) {
      const std::int64_t shift = diagonal - diagonals_[rank];
      const auto distance = static_cast<std::uint64_t>(std::abs(shift));
      if (distance >= reach) continue;
      best = {rank, shift};
      // An older entry costs about two bits more to name, so it has to be this many times closer.
      constexpr std::uint64_t kCloser = 4;
      reach = divide_up(distance, kCloser);
      if (reach == 0) break;
    }
    return best;
  }

  /// Moves `diagonal` to the front, in place of the entry at `rank`; kFar adds an entry.
  void use(unsigned rank, Diagonal diagonal) {
    if (rank == kFar) {
      size_ = std::min(size_ + 1, kCapacity);
      rank = size_ - 1;
    }
    if (rank != 0)
      std::copy_backward(diagonals_.begin(), diagonals_.begin() + rank, diagonals_.begin() + rank + 1);
    diagonals_[0] = diagonal;
  }

  /// How far a diagonal may be from a recent one before naming the source of `copy` outright is cheaper.
  static std::uint64_t reach_for(const Copy& copy) {
    // A shift must be this many bits shorter than the distance, to pay for naming a rank and a sign.
    constexpr unsigned kBitsOfRank = 6;
    // In symbols. A small indel is always a shift; past the upper bound two diagonals are near only by
    // chance.
    constexpr std::uint64_t kLeastReach = 8;
    constexpr std::uint64_t kMostReach = 1 << 17;
    return std::clamp((copy.target - copy.source()) >> kBitsOfRank, kLeastReach, kMostReach);
  }

 private:
  std::array<Diagonal, kCapacity> diagonals_{};
  unsigned size_ = 0;
};

}  // namespace slpack
