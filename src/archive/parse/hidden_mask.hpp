#pragma once

#include <vector>

#include "text/symbols/block.hpp"

namespace slpack::parse {

/// Hidden bases in a row, between two places.
struct HiddenRun {
  std::int64_t begin;
  std::int64_t end;

  [[nodiscard]] std::int64_t length() const { return end - begin; }
};

/// Which bases of a block are hidden. Places are on the axis of util/copy.hpp.
class HiddenMask {
 public:
  /// `mask` is that of symbols::HiddenBases, or null if no base is hidden.
  void start(const symbols::Block& block, const std::uint8_t* mask);

  [[nodiscard]] bool empty() const { return mask_ == nullptr; }
  /// Bit i tells whether the base at `place + i` is hidden. `place` is in the block, on either strand.
  [[nodiscard]] std::uint64_t window_at(std::int64_t place) const;
  /// The first run from `from` on, before `stop`. Empty, at `stop`, if there is none.
  [[nodiscard]] HiddenRun next_run(std::int64_t from, std::int64_t stop) const;

 private:
  /// In bases. The flags of a whole block then take under 3 KiB and stay in the processor's cache, where its
  /// mask would not; and a window touches at most two cells.
  static constexpr std::int64_t kCell = 512;

  const std::uint8_t* mask_ = nullptr;
  std::int64_t start_ = 0;
  /// For each cell of the block, whether it may have a hidden base. Most have none, and their part of the
  /// mask is then never read.
  std::vector<std::uint8_t> hiding_cells_;
};

}  // namespace slpack::parse
