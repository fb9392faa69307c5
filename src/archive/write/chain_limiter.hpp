#pragma once

#include <cstdint>
#include <functional>

#include "storage/paged_array.hpp"
#include "util/copy.hpp"

namespace slpack::archive {

/// Bounds the chains of copies that a reader has to follow.
///
/// A literal has depth 0, and a copied symbol is one deeper than its source. A copy that would be too deep is
/// replaced by the factors that its source consists of, and so on down. The limit rises with the logarithm of
/// the length, as the height of a balanced rule does. Short fragments therefore end up shallow and leave room
/// for long copies above them, so that a long line of versions, each made from the last, is not flattened
/// anew every time.
///
/// Depths are kept as one upper bound for each cell of text: a byte for every 128 symbols.
class ChainLimiter {
 public:
  /// No copy lies before `start`, and that text takes no room.
  explicit ChainLimiter(storage::Workspace& workspace, TextPosition start = {}, unsigned extra_depth = 0);

  /// The deepest that a copy of this length may be.
  [[nodiscard]] unsigned limit_for(std::uint64_t length) const;

  /// Calls `emit` with the copies to write in place of `copy`, in order. Gaps between them are literals, and
  /// arise only if `may_drop`. Copies come in the order of their targets. Throws Malformed if it meets a
  /// chain of replayed copies that is too long.
  void add(const Copy& copy, bool may_drop, const std::function<void(const Copy&)>& emit);
  /// The same for each of many, which may be dropped.
  void add_all(std::span<const Copy> copies, const std::function<void(const Copy&)>& emit);
  /// Takes note of a copy that is in the archive already, and is known to be at most `bound` deep.
  void replay(const Copy& copy, unsigned bound) { record(copy, std::max(bound, 1U)); }

  /// An upper bound on the depth of every symbol.
  [[nodiscard]] unsigned depth() const { return depth_; }

 private:
  static constexpr unsigned kCellBits = 7;
  /// Cells recorded at a time.
  static constexpr std::uint64_t kBatch = 256;

  /// Its index in `cells_`, or 0 before those.
  [[nodiscard]] std::uint64_t cell_of(TextPosition position) const {
    return std::max(position.value >> kCellBits, first_cell_) - first_cell_;
  }
  void prefetch(std::span<const Copy> copies);
  unsigned depth_of(TextPosition from, std::uint64_t count);
  void record(const Copy& copy, unsigned bound);
  void record_in_cell(const Copy& part, unsigned bound);
  void record_whole_cells(const Copy& part, unsigned bound);
  /// Fragments of fewer than `shortest` symbols are dropped. `level` counts the splits that led here.
  void place(const Copy& copy, std::uint64_t shortest, unsigned level,
             const std::function<void(const Copy&)>& emit);
  void split(const Copy& copy, std::uint64_t shortest, unsigned level,
             const std::function<void(const Copy&)>& emit);
  std::uint64_t first_logged_after(TextPosition position);

  /// The cell that `cells_` starts with.
  const std::uint64_t first_cell_;
  storage::PagedArray<std::uint8_t> cells_;
  storage::PagedArray<Copy> log_;
  unsigned extra_depth_;
  unsigned depth_ = 0;
};

}  // namespace slpack::archive
