#pragma once

#include <functional>
#include <span>
#include <vector>

#include "archive/pages/residue_run.hpp"
#include "util/serial.hpp"

namespace slpack::archive {

// Runs, as copies of earlier runs on either strand and the edits between them. A genome's mask is nearly that
// of its relative, so it costs about a dozen bits for each indel or moved edge.
//
// Only *listed* runs, which a page spells out, can be copied. No chain forms, however many samples there are.

/// The most other pages that one page copies from, and how often it may change its source. They bound the
/// time that a region takes.
inline constexpr std::size_t kMaxSourcePages = 16;
inline constexpr std::size_t kMaxJumps = 1024;

struct RunEdit {
  enum Action : std::uint8_t {
    /// The page's next `amount` listed runs.
    kList,
    /// Starts to copy from `source`, with the first run `amount` after the last.
    kJump,
    /// Passes over `amount` runs of the source.
    kSkip,
    /// An indel before the next run, or inside it. It moves all that follows.
    kShift,
    kResize,
    /// Moves one edge of the next run alone.
    kMoveBegin,
    kMoveEnd,
    kActions,
  };

  Action action = kList;
  /// For the last four, a signed number in the arithmetic of 64 bits.
  std::uint64_t amount = 0;
  /// How many runs are copied after it.
  std::uint64_t copied = 0;
  /// For kJump: 0 for this page, or else a page by its place in this one's list, from 1; and a listed run
  /// there.
  std::uint64_t source = 0;
  std::uint64_t index = 0;
  bool reversed = false;
};

/// Where a source's runs fall in the target.
struct RunMapping {
  std::uint64_t offset = 0;
  bool reversed = false;

  /// The one under which `source` begins at `begin`.
  static RunMapping placing(const ResidueRun& source, bool reversed, std::uint64_t begin) {
    return {reversed ? begin + source.end : begin - source.begin, reversed};
  }
  [[nodiscard]] ResidueRun operator()(const ResidueRun& source) const;
  /// What takes an index to the next source run.
  [[nodiscard]] std::uint64_t step() const { return reversed ? ~std::uint64_t{0} : 1; }
};

ByteVector encode_script(std::span<const RunEdit> edits);

/// Gives the listed runs of a source, by its number in a RunEdit. They last until the next call.
using ListedRuns = std::function<std::span<const ResidueRun>(std::uint64_t source)>;

/// The `count` runs of the page that starts at residue `start`, and lists `own`. The caller checks their
/// order.
std::vector<ResidueRun> decode_script(Bytes coded, std::uint64_t start, std::size_t count,
                                      std::span<const ResidueRun> own, const ListedRuns& listed_by);

}  // namespace slpack::archive
