#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "slpack/settings.hpp"

namespace slpack::grammar {

/// One concatenation: of the run of pieces that starts at `left` with the next run, which starts at `right`.
struct Join {
  std::uint32_t left = 0;
  std::uint32_t right = 0;

  friend bool operator==(const Join&, const Join&) = default;
};

/// The pieces that are concatenated at a time under these settings.
unsigned group_size(const Settings::Grammar& settings);

/// Chooses the order in which to concatenate l pieces (Kurpilyansky 2014, section 3.2), where joining runs of
/// weights a and b costs |log a - log b|.
///
///   sequential  left to right
///   dp          the cheapest order, in O(l^3) time and O(l^2) space
///   grouped     the cheapest order inside each subgroup, and then of the subgroups: O(l^1.8) time only
///               with subgroups of l^0.4, and cubic with any fixed size
///
/// Under Cost::kPageFaults, a join also pays for each node of a piece that it opens: those of the heavier
/// run, beside the seam, that are higher than the lighter run. Such a node is sealed, so it may have left the
/// cache, and its replacement takes room in the group's page.
///
/// The order depends on the settings and the weights alone; the object only keeps tables for reuse.
class Scheduler {
 public:
  explicit Scheduler(const Settings::Grammar& settings);

  /// A bound on the memory that ordering up to this many pieces takes.
  [[nodiscard]] std::uint64_t memory_for(std::uint64_t pieces) const;

  /// The l - 1 steps for l positive weights, valid until the next call. A piece that weighs 1 has no node.
  [[nodiscard]] std::span<const Join> order(std::span<const double> weights);

 private:
  /// A run of pieces.
  struct Subproblem {
    double cost = 0;
    double log_weight = 0;
  };

  /// log2 of the weights of the first and the last piece in a run.
  struct Ends {
    double left = 0;
    double right = 0;
  };

  void add_sequential(std::size_t pieces);
  void add_grouped(std::span<const double> weights);
  /// Weight i stands for the run that starts at piece `first + i * stride`.
  void add_cheapest(std::span<const double> weights, std::span<const Ends> ends, std::size_t first,
                    std::size_t stride);
  void find_splits(std::span<const double> weights, std::span<const Ends> ends);

  Schedule schedule_;
  std::size_t subgroup_size_;
  /// What opening a node of a piece costs, in rotations.
  double opening_price_;
  std::vector<Join> steps_;
  std::vector<double> subgroup_weights_;
  std::vector<Ends> ends_;
  std::vector<Ends> subgroup_ends_;
  /// Square tables. The run p..q is at [p][q] and at [q][p], so that both of its halves are read along rows.
  std::vector<Subproblem> runs_;
  std::vector<std::uint32_t> splits_;
};

}  // namespace slpack::grammar
