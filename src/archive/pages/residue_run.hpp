#pragma once

#include <cstdint>

#include "text/fasta/side_streams.hpp"

namespace slpack::archive {

/// Residues [begin, end) that are in lower case, spell T as U, or are a letter that is no base.
struct ResidueRun {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  /// In the table of other letters: the letter, with fasta::kHidesBases if the base text runs on under it.
  std::uint8_t mark = 0;

  [[nodiscard]] std::uint8_t letter() const { return mark & ~fasta::kHidesBases; }
  [[nodiscard]] bool hides_bases() const { return (mark & fasta::kHidesBases) != 0; }
  /// What it adds to RunExtent::kInRuns.
  [[nodiscard]] std::uint64_t counted() const { return hides_bases() ? 0 : end - begin; }
  friend bool operator==(const ResidueRun&, const ResidueRun&) = default;
};

}  // namespace slpack::archive
