#pragma once

#include <vector>

#include "archive/parse/kmer_index.hpp"
#include "archive/parse/kmer_sampler.hpp"
#include "archive/parse/match_chainer.hpp"
#include "archive/parse/parser.hpp"

namespace slpack::parse {

/// The sampled parser for the residues of proteins, which lie in the byte text.
///
/// Related proteins agree in many short runs along one diagonal, which pay only together. So a window at a
/// time, short seeds are grown into alignments, and the cheapest path through all their matches is taken.
/// Seeds inside a long match are neither looked up nor indexed, so the index grows with what is new.
class ProteinParser final : public BlockParser {
 public:
  static constexpr std::uint64_t kMemory = kMiB;

  /// With `best` it tries more seeds, and follows more alignments at once.
  ProteinParser(grammar::History& history, KmerIndex& index, bool best);

  void parse(const symbols::Block& block, const symbols::HiddenBases& hidden,
             std::vector<Copy>& copies) override;
  void index(const symbols::Block& block) override;
  [[nodiscard]] unsigned word_length() const override { return kSeedLength; }

 private:
  /// In residues. Shorter seeds find hardly more, and in a large text most of what they find is chance.
  static constexpr unsigned kSeedLength = 7;

  struct Effort {
    /// One seed in this many is used. A power of two.
    unsigned sampling;
    /// A seed that lies inside a match starts no alignment where this many run already.
    std::size_t alignments;
    /// The same for any other seed. It crosses a variant, so it may well lead to a closer relative.
    std::size_t alignments_for_variants;
    /// A match of this many residues is long.
    std::int64_t long_match;
  };
  enum class Coverage : std::uint8_t { kNone, kMatch, kLongMatch };
  struct PeptideWords {
    static constexpr unsigned kLength = kSeedLength;
    unsigned sampling;

    /// The index goes by the high bits of a hash.
    [[nodiscard]] bool picks(const std::uint8_t* word) const { return (hash_of(word) & (sampling - 1)) == 0; }
    static std::uint64_t hash_of(const std::uint8_t* word) {
      return KmerSampler::mix(symbols::load_word(word) & ((std::uint64_t{1} << (8 * kLength)) - 1));
    }
  };

  struct PeptideSeed {
    std::uint64_t hash;
    std::int64_t at;
  };

  static Effort effort_for(bool best);
  /// Calls `visit` with each seed that starts in [begin, end) and that the index wants, until it returns
  /// false.
  template <typename Visit>
  void for_each_seed(const symbols::Block& block, std::int64_t begin, std::int64_t end, const Visit& visit);
  /// Returns where the window ends, which is before `end` if the aligner fills up.
  std::int64_t align_window(const symbols::Block& block, std::int64_t begin, std::int64_t end);

  const Effort effort_;
  KmerIndex& index_;
  ProteinAligner aligner_;
  MatchChainer chainer_;
  /// For each place of the window, what its seed lies inside.
  std::vector<Coverage> coverage_;
};

}  // namespace slpack::parse
