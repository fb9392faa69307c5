#pragma once

#include <optional>
#include <vector>

#include "archive/parse/aligner.hpp"
#include "archive/parse/parser.hpp"
#include "archive/parse/prices.hpp"
#include "util/recent_diagonals.hpp"

namespace slpack::parse {

/// What the latest copies say of those to come.
struct Trend {
  RecentDiagonals diagonals;
  /// Decaying sums, whose ratio is what a base has been costing.
  float bits = price::kLiteral;
  float bases = 1;
};

/// Covers a block of bases with copies, one choice after another. Each candidate is priced in bits, and the
/// best is taken. A candidate that also matches backwards swallows the copies it covers, which corrects a
/// poor choice of source once a better one turns up. Places are on the axis of util/copy.hpp.
class CopyChooser {
 public:
  /// How far into a candidate words may still offer a better one.
  static constexpr std::int64_t kLookAhead = 12;

  /// `diagonals` is how many recent ones are tried.
  explicit CopyChooser(unsigned diagonals) : diagonals_(diagonals) {}

  /// It outlasts a block.
  [[nodiscard]] Trend& trend() { return trend_; }
  [[nodiscard]] Aligner& aligner() { return aligner_; }

  void start(const EarlierText& earlier, const symbols::Block& block, const symbols::HiddenBases& hidden,
             std::vector<Copy>& copies);
  /// Starts the choice of the next copy. False if the block is covered, or has all the copies that it may.
  bool open_choice();

  /// Candidates on recent diagonals, after substitutions or a small indel.
  void try_recent_diagonals();
  /// Says that the candidates to come lie at `place`, after nothing but literals.
  void expect_at(std::int64_t place) { rate_ = rate_at(place); }
  /// The match through `at`, which is not covered yet.
  void try_place(std::int64_t at, Diagonal diagonal);

  [[nodiscard]] bool has_candidate() const { return best_.has_value(); }
  [[nodiscard]] std::int64_t candidate_length() const { return best_ ? best_->match.length() : 0; }
  /// A word that starts before this place may still offer a better candidate.
  [[nodiscard]] std::int64_t horizon() const;
  /// Whether the text is following near-equal sources. If not, it is among diverged repeats, where copies are
  /// short and an older diagonal is almost never of use.
  [[nodiscard]] bool has_close_sources() const {
    constexpr float kMostBitsForBase = 1;
    return rate_ < kMostBitsForBase;
  }

  /// Whether the last copy and the best candidate are both long, with little between them.
  [[nodiscard]] bool is_at_lone_variant() const;

  void take_best();
  /// Takes a copy that is known to be true, and that starts at or after covered().
  void take_as_it_is(const Copy& copy);
  /// The same for many, which leave the trend as it is and are never swallowed.
  void take_unseen(std::span<const Copy> copies);
  void finish() { cover_hidden_before(stop_); }

  /// Where the last copy ends.
  [[nodiscard]] std::int64_t covered() const { return covered_by(copies_->size()); }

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

  void consider(Match match, std::uint64_t before, std::uint64_t after);
  void follow(const Match& match, float cost, std::int64_t from);
  void take_matches_before(const Match& match);
  void cover_hidden_before(std::int64_t stop);
  bool fill_hidden_from(std::size_t first, const Match& match);
  void push(const Match& match, float cost);

  [[nodiscard]] std::int64_t covered_by(std::size_t copies) const {
    return copies == 0 ? start_ : place_of((*copies_)[copies - 1].end());
  }
  [[nodiscard]] float cost_of(const Match& match, std::int64_t literals) const;
  [[nodiscard]] float rate_at(std::int64_t place) const;

  Aligner aligner_;
  unsigned diagonals_;
  Trend trend_;

  // The block under way.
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
