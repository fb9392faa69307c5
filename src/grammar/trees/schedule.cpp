#include "grammar/trees/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "util/units.hpp"

namespace slpack::grammar {
namespace {

constexpr unsigned kDefaultDpGroup = 10;
constexpr unsigned kDefaultGroup = 100;
/// Minimises the time of the grouped schedule.
constexpr double kSubgroupExponent = 0.4;
/// What opening a sealed node costs, in rotations.
constexpr double kFaultPrice = 4;

std::size_t subgroup_size(const Settings::Grammar& settings) {
  if (settings.subgroup_size != 0) return settings.subgroup_size;
  return static_cast<std::size_t>(std::lround(std::pow(group_size(settings), kSubgroupExponent)));
}

/// Grows a table without ever holding two copies of it. The contents are lost.
template <typename T>
void make_room(std::vector<T>& table, std::size_t size) {
  if (size <= table.size()) return;
  table = std::vector<T>();
  table.resize(size);
}

/// The splits that the DP chose, as a tree to be walked.
struct SplitTree {
  std::span<const std::uint32_t> splits;
  std::size_t size;
  std::size_t first;
  std::size_t stride;

  [[nodiscard]] std::uint32_t piece(std::size_t index) const {
    return static_cast<std::uint32_t>(first + index * stride);
  }

  void add_steps(std::size_t from, std::size_t last, std::vector<Join>& steps) const {
    if (from == last) return;
    const std::size_t split = splits[from * size + last];
    add_steps(from, split - 1, steps);
    add_steps(split, last, steps);
    steps.push_back({piece(from), piece(split)});
  }
};

}  // namespace

unsigned group_size(const Settings::Grammar& settings) {
  if (settings.group_size != 0) return settings.group_size;
  return settings.schedule == Schedule::kDp ? kDefaultDpGroup : kDefaultGroup;
}

Scheduler::Scheduler(const Settings::Grammar& settings)
    : schedule_(settings.schedule),
      subgroup_size_(subgroup_size(settings)),
      opening_price_(settings.cost == Cost::kPageFaults ? kFaultPrice : 0) {}

std::uint64_t Scheduler::memory_for(std::uint64_t pieces) const {
  std::uint64_t side = 0;
  if (schedule_ == Schedule::kDp) side = pieces;
  if (schedule_ == Schedule::kGrouped) {
    side = std::max(std::min<std::uint64_t>(subgroup_size_, pieces), divide_up(pieces, subgroup_size_));
  }
  // Tables of this side already exceed any budget, and larger ones would overflow the product.
  side = std::min(side, std::uint64_t{1} << 28);
  return side * side * (sizeof(Subproblem) + sizeof(std::uint32_t)) +
         2 * pieces * (sizeof(Join) + sizeof(double) + 2 * sizeof(Ends));
}

std::span<const Join> Scheduler::order(std::span<const double> weights) {
  steps_.clear();
  if (weights.size() <= 2 || schedule_ == Schedule::kSequential) {
    add_sequential(weights.size());
    return steps_;
  }
  ends_.clear();
  for (const double weight : weights) ends_.push_back({std::log2(weight), std::log2(weight)});
  if (schedule_ == Schedule::kDp) {
    add_cheapest(weights, ends_, 0, 1);
  } else {
    add_grouped(weights);
  }
  return steps_;
}

void Scheduler::add_sequential(std::size_t pieces) {
  for (std::uint32_t next = 1; next < pieces; ++next) steps_.push_back({0, next});
}

void Scheduler::add_grouped(std::span<const double> weights) {
  subgroup_weights_.clear();
  subgroup_ends_.clear();
  for (std::size_t first = 0; first < weights.size(); first += subgroup_size_) {
    const auto subgroup = weights.subspan(first, std::min(subgroup_size_, weights.size() - first));
    add_cheapest(subgroup, std::span(ends_).subspan(first, subgroup.size()), first, 1);
    subgroup_ends_.push_back({ends_[first].left, ends_[first + subgroup.size() - 1].right});
    subgroup_weights_.push_back(std::accumulate(subgroup.begin(), subgroup.end(), 0.0));
  }
  add_cheapest(subgroup_weights_, subgroup_ends_, 0, subgroup_size_);
}

void Scheduler::add_cheapest(std::span<const double> weights, std::span<const Ends> ends, std::size_t first,
                             std::size_t stride) {
  find_splits(weights, ends);
  SplitTree{splits_, weights.size(), first, stride}.add_steps(0, weights.size() - 1, steps_);
}

void Scheduler::find_splits(std::span<const double> weights, std::span<const Ends> ends) {
  const std::size_t size = weights.size();
  make_room(runs_, size * size);
  make_room(splits_, size * size);
  for (std::size_t from = size; from-- > 0;) {
    Subproblem* const starting_here = &runs_[from * size];
    double weight = weights[from];
    starting_here[from] = {0, std::log2(weight)};
    for (std::size_t last = from + 1; last < size; ++last) {
      Subproblem* const ending_here = &runs_[last * size];
      double best_cost = std::numeric_limits<double>::infinity();
      std::size_t best_split = last;
      for (std::size_t split = from + 1; split <= last; ++split) {
        const Subproblem left = starting_here[split - 1];
        const Subproblem right = ending_here[split];
        double cost = left.cost + right.cost + std::abs(left.log_weight - right.log_weight);
        if (opening_price_ != 0) {
          const double opened = left.log_weight > right.log_weight ? ends[split - 1].right - right.log_weight
                                                                   : ends[split].left - left.log_weight;
          cost += opening_price_ * std::max(0.0, opened - 1);
        }
        best_split = cost < best_cost ? split : best_split;
        best_cost = std::min(best_cost, cost);
      }
      weight += weights[last];
      starting_here[last] = ending_here[from] = {best_cost, std::log2(weight)};
      splits_[from * size + last] = static_cast<std::uint32_t>(best_split);
    }
  }
}

}  // namespace slpack::grammar
