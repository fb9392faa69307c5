#pragma once

#include <optional>

#include "archive/pages/run_page.hpp"

namespace slpack::search {

/// Finds where rising positions of the base text lie among the residues.
class BaseLocator {
 public:
  explicit BaseLocator(archive::PageReader& pages) : runs_(pages, archive::table::kOthers) { advance(0); }

  /// The residue of the base at `start`, if the `length` bases from there have no other letter between or
  /// over them.
  std::optional<std::uint64_t> residue_of(TextPosition start, std::uint64_t length) {
    for (; next_ && next_->end - skipped_ - next_->counted() <= start.value; advance(next_->end))
      skipped_ += next_->counted();
    if (next_ && start.value + length > next_->begin - skipped_) return std::nullopt;
    return start.value + skipped_;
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

}  // namespace slpack::search
