#pragma once

#include <optional>

#include "archive/read/cursor.hpp"

namespace slpack::search {

/// Finds where rising positions of the base text lie among the residues. A copy goes on from the same place.
class BaseLocator {
 public:
  explicit BaseLocator(archive::PageReader& pages) : runs_(pages, archive::table::kOthers) { advance(0); }

  /// The residue that has the place of a base, or hides it.
  std::uint64_t residue_of(TextPosition base) {
    for (; next_ && next_->end - skipped_ - next_->counted() <= base.value; advance(next_->end))
      skipped_ += next_->counted();
    return base.value + skipped_;
  }

  /// Whether a letter that is no base is among so many residues, from the one that was found last.
  [[nodiscard]] bool meets_other_letters(std::uint64_t residue, std::uint64_t count) const {
    return next_ && residue + count > next_->begin;
  }

 private:
  void advance(std::uint64_t residue) {
    const std::span<const archive::ResidueRun> runs = runs_.runs_after(residue);
    next_ = runs.empty() ? std::nullopt : std::optional(runs.front());
  }

  archive::RunReader runs_;
  std::optional<archive::ResidueRun> next_;
  /// Residues before that run which have no place in the base text.
  std::uint64_t skipped_ = 0;
};

/// As BaseLocator::residue_of, for one base anywhere. It bisects, where a locator would pass every run
/// before.
inline std::uint64_t look_up_residue(archive::Cursor& cursor, TextPosition base) {
  std::uint64_t low = base.value;
  for (std::uint64_t high = cursor.layout.total(archive::LayoutExtent::kResidues); low < high;) {
    const std::uint64_t middle = low + (high - low) / 2;
    if (cursor.bases_before(middle + 1) <= base) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace slpack::search
