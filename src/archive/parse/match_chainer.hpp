#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "archive/parse/protein_aligner.hpp"

namespace slpack::parse {

/// Picks the matches that code a window of proteins in the fewest bits, as a shortest path. A match is taken
/// from its start, and may be cut short where a better one begins.
class MatchChainer {
 public:
  /// The longest window, in residues.
  static constexpr std::int64_t kWindow = 4 * kKiB;
  /// How many of the archive's recent diagonals a path keeps track of.
  static constexpr std::size_t kRemembered = 4;
  /// Most recent first; 0 for none.
  using Diagonals = std::array<Diagonal, kRemembered>;

  /// Prices literals by how often each letter occurs in the block.
  void start(const symbols::Block& block);
  /// The matches to take in the window [begin, end) of the block, in order. `matches` come
  /// from the aligner, and get sorted and cut to the window. Windows come
  /// in order too, and the view lasts until the next.
  std::span<const Match> choose(std::int64_t begin, std::int64_t end, std::span<AlignedMatch> matches);

  /// Those of the matches chosen last.
  [[nodiscard]] const Diagonals& recent() const { return origin_.recent; }

 private:
  static constexpr std::int32_t kOrigin = -1;

  /// A way to code the window up to some place: its cost in bits, its last match, and where it leaves that.
  struct Route {
    float cost = 0;
    std::int32_t match = kOrigin;
    std::int64_t left_at = 0;
  };
  /// The cheapest way into a match. Its cost includes all of the match's row but the length.
  struct Entrance {
    Route route;
    Diagonals recent{};
  };

  [[nodiscard]] const Entrance& entrance_of(const Route& route) const {
    return route.match == kOrigin ? origin_ : entrances_[route.match];
  }
  /// `route` reaches the start of the match.
  [[nodiscard]] Entrance enter(Route route, const Match& match) const;
  /// Offers each part of the match as a way to its end, and returns the way through all of it.
  Route pass(std::int32_t number, const Match& match);
  /// Lets literals carry the routes on, up to a place.
  void advance_to(std::int64_t place);
  [[nodiscard]] float literals_before(std::int64_t place) const { return literal_sums_[place - begin_]; }

  symbols::Block block_;
  std::array<float, 256> letter_prices_{};
  /// What the earlier windows left.
  Entrance origin_;

  // The window under way.
  std::int64_t begin_ = 0;
  std::int64_t settled_ = 0;
  /// For each place, the cost of all before it as literals, and the cheapest route to it.
  std::vector<float> literal_sums_;
  std::vector<Route> routes_;
  /// For each match.
  std::vector<Entrance> entrances_;
  /// For each alignment, the best route that ends with one of its matches. It is kept even while literals are
  /// cheaper, since an alignment pays for naming its source only over many matches.
  std::vector<std::optional<Route>> leads_;
  std::vector<Match> chosen_;
};

}  // namespace slpack::parse
