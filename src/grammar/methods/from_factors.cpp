#include "grammar/methods/from_factors.hpp"

#include <cmath>
#include <numeric>

namespace slpack::methods {
namespace {

/// The recursion is as deep as the tree, which is balanced.
class RuleMaker {
 public:
  RuleMaker(const Job& job, grammar::NodePool& pool, bool merge_equal)
      : job_(job), pool_(pool), symbols_(job.workspace) {
    if (merge_equal) interner_.emplace(job.slp);
  }

  slp::Symbol symbol_of(grammar::Edge tree) {
    if (tree.is_leaf())
      return tree.reversed() ? "TGCA"[std::string_view("ACGT").find(static_cast<char>(tree.target()))]
                             : tree.target();
    // Most trees have no reversed edge, and then never touch the second half.
    const std::uint64_t slot = tree.target() + (tree.reversed() ? pool_slots_ : 0);
    symbols_.grow_to(slot + 1);
    if (const slp::Symbol known = symbols_.get(slot); known != 0) return known;
    const auto [left, right] = pool_.children(tree);
    const slp::Symbol first = symbol_of(left);
    const slp::Symbol second = symbol_of(right);
    const slp::Symbol symbol = interner_ ? interner_->pair(first, second) : job_.slp.pair(first, second);
    symbols_.set(slot, symbol);
    if (++done_ % kNodesBetweenReports == 0)
      job_.progress({done_, std::max(done_, live_nodes_), Progress::Unit::kSteps});
    return symbol;
  }

 private:
  static constexpr std::uint64_t kNodesBetweenReports = 4096;

  const Job& job_;
  grammar::NodePool& pool_;
  const std::uint64_t live_nodes_ = pool_.counters().live;
  std::uint64_t done_ = 0;
  const std::uint64_t pool_slots_ = pool_.slot_count();
  storage::PagedArray<slp::Symbol> symbols_;
  std::optional<slp::Interner> interner_;
};

}  // namespace

std::unique_ptr<Builder> from_factors(const Job& job, Construction construct) {
  return from_whole_text(job, slp::kMaxLength,
                         [construct = std::move(construct)](const Job& own, lz77::TextFile text) {
                           storage::PagedArray<lz77::Factor> factors(own.workspace);
                           lz77::factorize(
                               text, own.workspace, own.workspace.budget.available(),
                               [&](const lz77::Factor& factor) { factors.push_back(factor); },
                               [&](std::uint64_t done) {
                                 own.progress({done, text.size});
                               });
                           own.stats.factors += factors.size();
                           return construct(own, {text, factors});
                         });
}

void count_construction(const Job& job, const grammar::NodePool& pool, std::uint64_t rotations,
                        const Stopwatch& stopwatch) {
  Stats& stats = job.stats;
  stats.construction_seconds += stopwatch.seconds();
  stats.rotations += rotations;
  stats.nodes_created += pool.counters().created;
  stats.nodes_reclaimed += pool.counters().reclaimed;
  stats.page_reads += pool.cache_counters().reads;
  stats.page_writes += pool.cache_counters().writes;
  stats.page_hits += pool.cache_counters().hits;
}

slp::Symbol to_rules(const Job& job, grammar::NodePool& pool, grammar::Edge root, bool merge_equal) {
  return root.empty() ? slp::kEmpty : RuleMaker(job, pool, merge_equal).symbol_of(root);
}

double entropy_of(const std::array<std::uint64_t, 256>& counts) {
  const auto total = static_cast<double>(std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}));
  double bits = 0;
  for (const std::uint64_t count : counts) {
    const double share = static_cast<double>(count) / total;
    if (count != 0) bits -= share * std::log2(share);
  }
  return bits;
}

}  // namespace slpack::methods
