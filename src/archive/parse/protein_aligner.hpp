#pragma once

#include <optional>
#include <span>
#include <vector>

#include "archive/parse/aligner.hpp"

namespace slpack::parse {

/// Equal residues along a diagonal. They are part of an alignment, which is numbered within its window.
struct AlignedMatch : Match {
  std::uint32_t alignment = 0;
};

/// Aligns a window of a block of proteins with the text before it. An alignment grows from a seed in both
/// directions, through substitutions and small indels, for as long as it keeps finding equal residues and
/// does not fall behind the alignments before it.
class ProteinAligner {
 public:
  /// In residues. A shorter match never pays for its row.
  static constexpr std::int64_t kShortestMatch = 2;
  /// A window yields no more.
  static constexpr std::size_t kMostMatches = 8 * kKiB;

  explicit ProteinAligner(grammar::History& history);

  /// Forgets all alignments. The block follows the history, and holds the window [begin, end).
  void start(const symbols::Block& block, std::int64_t begin, std::int64_t end);

  /// Adds the alignment through `at`, if `least` residues from there are equal on the diagonal, and no other
  /// alignment runs that way. Calls come in the order of `at`.
  void align(std::int64_t at, Diagonal diagonal, std::int64_t least);

  /// How many alignments run through `at`, which is no less than in any call before.
  [[nodiscard]] std::size_t alignments_at(std::int64_t at);
  [[nodiscard]] bool is_full() const { return matches_.size() == kMostMatches; }
  /// In the order in which they were found.
  [[nodiscard]] std::span<AlignedMatch> matches() { return matches_; }

 private:
  /// Adds the matches from `at` on, forwards for a step of 1 and backwards for -1.
  template <int kStep>
  void extend(std::int64_t at, Diagonal diagonal);
  /// As `extend`, on one diagonal. Returns the place after the last match.
  template <int kStep>
  std::int64_t follow(std::int64_t at, Diagonal diagonal);
  /// The start of a match soon after `at`, on a diagonal near this one.
  template <int kStep>
  std::optional<Match> after_indel(std::int64_t at, Diagonal diagonal);

  void add(const Match& match);
  [[nodiscard]] bool is_followed(std::int64_t at, Diagonal diagonal) const;
  /// False outside the window, and before the text.
  bool agrees(std::int64_t at, Diagonal diagonal);
  /// The `count` symbols from `from` on, which are a few and lie before the block's end.
  const std::uint8_t* source(std::int64_t from, std::int64_t count);
  void load(std::int64_t around);

  grammar::History& history_;
  symbols::Block block_;
  std::int64_t begin_ = 0;
  std::int64_t end_ = 0;
  std::vector<AlignedMatch> matches_;
  /// The ranges, each on one diagonal, that alignments have followed and that may reach a seed to come.
  std::vector<Match> followed_;
  std::uint32_t alignments_ = 0;
  /// Equal residues in the alignment under way.
  std::int64_t agreed_ = 0;
  /// Its mismatches where another has a match, less the residues that only it matches. Never below 0.
  std::int64_t lag_ = 0;
  /// For each place of the window, whether a match that is not chance covers it.
  std::vector<std::uint8_t> is_matched_;

  /// The symbols [loaded_begin_, loaded_end_) of the text.
  symbols::PackedBuffer loaded_;
  std::int64_t loaded_begin_ = 0;
  std::int64_t loaded_end_ = 0;
};

}  // namespace slpack::parse
