#pragma once

#include <vector>

#include "archive/parse/aligner.hpp"
#include "text/symbols/block.hpp"
#include "util/copy.hpp"

namespace slpack::parse {

/// A block yields at most this many copies; the rest of it is then literals.
inline constexpr std::size_t kMaxCopiesInBlock = 128 * kKiB;
/// The same for a block of bases, where a copy is seldom shorter than this says.
constexpr std::size_t most_copies_in(std::uint64_t bases) {
  return std::min<std::size_t>(bases / 12 + 1024, kMaxCopiesInBlock);
}

/// Finds copies in a text that comes block by block, against all of the text before.
class BlockParser {
 public:
  virtual ~BlockParser() = default;

  /// Fills `copies` with those of `block`, in order. The block follows the history, and the caller adds it to
  /// the history afterwards. Its hidden bases may change.
  virtual void parse(const symbols::Block& block, const symbols::HiddenBases& hidden,
                     std::vector<Copy>& copies) = 0;

  /// Makes a range of the text known to the index, as if it had been parsed and found new.
  virtual void index(const symbols::Block& block) = 0;
  /// The same for the end of a copy, at a position in the block.
  virtual void index_variant(const symbols::Block& /*block*/, TextPosition /*at*/) {}
  /// How many symbols an indexed word has.
  [[nodiscard]] virtual unsigned word_length() const = 0;
};

/// A match that overlaps its source has a period. If that is short, this gives what is left of the match,
/// which may be nothing, when enough periods have gone by as literals to be worth a copy.
Match with_period_of_at_least(std::int64_t shortest, Match match);

/// Adds a match to `copies`. One that overlaps its source becomes copies that double in length.
void add_without_overlap(const Match& match, std::vector<Copy>& copies);

}  // namespace slpack::parse
