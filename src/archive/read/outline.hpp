#pragma once

// A text as its long copies and the passages between them. Whatever has to see all that is new in a text, and
// no more, reads it in this form: search, and the parser when it takes up an archive again.

#include <vector>

#include "archive/read/readers.hpp"
#include "util/copy.hpp"

namespace slpack::archive {

/// Symbols that no long copy covers. Between two long copies there is one even if it is empty.
struct Passage {
  TextPosition begin;
  TextPosition end;
  /// Whether a long copy ends at `begin`.
  bool follows_copy = false;
  /// Its symbols, with the margin on either side. The passage itself starts on a byte of it.
  symbols::Block around;
  /// A passage of the byte text is all residues of proteins, or all plain bytes.
  bool is_protein = false;

  [[nodiscard]] symbols::Block block(symbols::Alphabet alphabet) const {
    return {around.packed + symbols::packed_size(alphabet, begin - around.start), begin, end - begin};
  }
};

/// A part of a text. Its passages and its long copies, each in order, cover it.
struct Outline {
  /// About how many symbols its passages have, less their margins.
  static constexpr std::uint64_t kSymbols = kMiB;
  static constexpr std::size_t kItems = 16 * kKiB;
  /// With what reading it takes.
  static constexpr std::uint64_t kMemory =
      kSymbols + kItems * (2 * sizeof(Copy) + sizeof(Passage)) + SnippetQueue::kMemory;

  std::vector<Passage> passages;
  std::vector<Copy> long_copies;
  /// Every copy that starts here, in a passage or not; only if the criteria ask.
  std::vector<Copy> all_copies;
  symbols::PackedBuffer packed;
};

/// Cuts a text into outlines.
class Outliner {
 public:
  struct Criteria {
    /// A copy is long if it has this many symbols, and those around it span `sparse` symbols each.
    std::uint64_t shortest;
    std::uint64_t sparse;
    /// Is rounded up to a multiple of four.
    std::uint64_t margin;
    bool lists_all_copies = false;
    /// Whether those around it must also cover more of the text than literals do.
    bool needs_few_literals = false;
    /// At most Outline::kSymbols.
    std::uint64_t symbols = Outline::kSymbols;
  };

  Outliner(Readers& readers, symbols::Alphabet alphabet, const Criteria& criteria);

  /// Lays out the next outline, without its symbols. False at the end. One call at a time.
  bool next(unsigned worker, Outline& outline);
  /// Reads its symbols. Workers may do so at once.
  void fill(unsigned worker, Outline& outline);
  /// Lets later reads draw on its symbols. One call at a time, in order.
  void keep(const Outline& outline);

  [[nodiscard]] Progress progress() const { return {covered_.value, size_.value}; }

 private:
  bool has_copy(unsigned worker);
  [[nodiscard]] bool is_long(std::size_t copy) const;
  /// Adds passages up to `stop`. False if the outline filled up first, or the text changed its kind.
  bool cover(unsigned worker, TextPosition stop, bool even_if_empty, Outline& outline);
  /// Moves on to the samples of one kind that hold the first symbol not yet covered.
  void find_kind(unsigned worker);

  Readers& readers_;
  const symbols::Alphabet alphabet_;
  const Criteria criteria_;
  const TextPosition size_;

  /// Some of the text's copies, which end by `listed_`.
  std::vector<Copy> copies_;
  /// The sum of their lengths in each group.
  std::vector<std::uint64_t> group_lengths_;
  std::size_t next_copy_ = 0;
  TextPosition listed_;

  /// Up to `kind_end_` the text is of one kind, and the samples before `next_sample_` hold it.
  bool is_protein_ = false;
  TextPosition kind_end_;
  std::uint64_t next_sample_ = 0;

  TextPosition covered_;
  bool follows_copy_ = false;
  bool finished_ = false;
  /// In the outline under way, margins included.
  std::uint64_t symbols_ = 0;
};

}  // namespace slpack::archive
