#pragma once

#include <optional>
#include <vector>

#include "archive/parse/parser.hpp"
#include "archive/parse/prices.hpp"
#include "archive/parse/seed_stream.hpp"
#include "slpack/settings.hpp"
#include "util/recent_diagonals.hpp"

namespace slpack::parse {

/// The sampled parser for bases, on both strands.
///
/// Where a copy ends, the candidates for the next are: the same diagonal after substitutions or a small
/// indel, other recent diagonals, and the places where the index has seen the k-mers around the mismatch.
/// Each is priced in bits, and the best is taken. A candidate that also matches backwards swallows the copies
/// it covers, which corrects a poor choice of source once a better one turns up. Only the k-mers looked up
/// are indexed, so the index grows with what is new in the text and not with its length.
///
/// The word centred on each mismatch is looked up too, whatever the sampling. It finds the genomes that left
/// their own sources at the same variant, so each variant leads on to a nearer relative.
class BaseParser final : public BlockParser {
 public:
  BaseParser(grammar::History& history, KmerIndex& index, const Settings::Parser& settings,
             bool best = false);

  void parse(const symbols::Block& block, const symbols::HiddenBases& hidden,
             std::vector<Copy>& copies) override;
  void index(const symbols::Block& block) override;
  void index_variant(const symbols::Block& block, TextPosition at) override;
  [[nodiscard]] unsigned word_length() const override { return sampler_.k(); }

 private:
  struct Candidate {
    Match match;
    /// How many of the block's copies stay if it is taken.
    std::size_t kept;
    float cost;
    /// Bits saved, against coding as much at the present rate.
    float score;
    /// Whether more matches may precede it on its diagonal.
    bool look_back;
  };

  void try_recent_diagonals();
  void try_variant();
  void try_seeds(SeedStream& seeds);
  void try_place(std::int64_t at, Diagonal diagonal);
  void consider(Match match, std::uint64_t before, std::uint64_t after);
  void take(const Candidate& candidate);
  void take_matches_before(const Match& match);
  void cover_hidden_before(std::int64_t stop);
  bool fill_hidden_from(std::size_t first, const Match& match);
  void push(const Match& match, float cost);

  /// The bases on either side of a variant in its word, which reads the same length on both strands.
  [[nodiscard]] std::int64_t flank() const { return sampler_.k() / 2 - 1; }
  [[nodiscard]] std::int64_t covered_by(std::size_t copies) const;
  [[nodiscard]] std::int64_t covered() const { return covered_by(copies_->size()); }
  [[nodiscard]] float cost_of(const Match& match, std::int64_t literals) const;
  [[nodiscard]] float rate_at(std::int64_t place) const;

  Aligner aligner_;
  KmerIndex& index_;
  KmerSampler sampler_;
  unsigned diagonals_;
  bool best_ratio_;
  RecentDiagonals recent_;
  /// Decaying sums over the latest copies, whose ratio is what a base has been costing.
  float recent_bits_ = price::kLiteral;
  float recent_bases_ = 1;

  // The block under way.
  const std::uint8_t* packed_ = nullptr;
  std::int64_t start_ = 0;
  std::int64_t stop_ = 0;
  std::vector<Copy>* copies_ = nullptr;
  /// The copies before this one are never swallowed.
  std::size_t settled_ = 0;
  /// Of each copy, in bits.
  std::vector<float> costs_;

  // The choice under way.
  std::optional<Candidate> best_;
  /// Taking it fills no hidden base before this place.
  std::int64_t first_changed_ = 0;
  float rate_ = price::kLiteral;
  std::vector<Match> tried_;
};

}  // namespace slpack::parse
