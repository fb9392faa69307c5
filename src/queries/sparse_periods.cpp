#include "queries/sparse_periods.hpp"

#include <algorithm>
#include <numeric>

#include "queries/divisors.hpp"

namespace slpack::queries {
namespace {

/// Tests bounded periods in one pass over the rules, however the blocks fall on them.
///
/// Call a letter a break if it differs from the one a period later. The blocks have the period if every break
/// lies in the last period of a block. That is at most half of the block, so the offsets in a block at which
/// a rule may start are one arc of a circle.
class BoundedPeriods {
 public:
  BoundedPeriods(slp::Slp& slp, slp::Symbol text, Fingerprints& prints, Work& work)
      : slp_(slp), text_(text), prints_(prints), work_(work), known_(slp.workspace()) {}

  /// The index of the longest block that has the period with index `period`. A block has it if and only if it
  /// divides that one.
  std::size_t longest_block(const DivisorLattice& divisors, std::size_t period) {
    period_ = divisors[period];
    const std::uint64_t length = slp_.length(text_);
    const std::uint64_t rest = length - period_;
    if (prints_.agree(prints_.of_prefix(text_, rest), prints_.of_range(text_, period_, rest), rest))
      return divisors.size() - 1;
    const std::uint64_t first_break = prints_.agreement_after({text_, 0}, {text_, period_}, 1);
    const std::uint64_t periods = std::gcd(length / period_, first_break / period_ + 1);
    std::size_t block = period;
    for (const DivisorLattice::PrimePower& power : divisors.primes()) {
      for (std::uint64_t left = periods; left % power.prime == 0 && holds(divisors[block] * power.prime);
           left /= power.prime)
        block += power.index;
    }
    return block;
  }

 private:
  /// `count` offsets from `first` on, modulo the block.
  struct OffsetArc {
    std::uint64_t first;
    std::uint64_t count;
  };
  /// What the last test to meet a rule found.
  struct TestedRule {
    std::uint64_t period;
    std::uint64_t block;
    OffsetArc starts;
    /// The breaks in the period before its cut lie from the first of these up to the second.
    std::array<std::uint64_t, 2> breaks;
  };

  bool holds(std::uint64_t block) {
    block_ = block;
    return overlap(starts_of(text_), {0, 1}).count != 0;
  }

  [[nodiscard]] OffsetArc moved_back(OffsetArc arc, std::uint64_t by) const {
    return {(arc.first + block_ - by % block_) % block_, arc.count};
  }

  [[nodiscard]] OffsetArc overlap(OffsetArc a, OffsetArc b) const {
    if (a.count == block_ || b.count == block_) return a.count == block_ ? b : a;
    if (moved_back(b, a.first).first >= a.count) std::swap(a, b);
    const std::uint64_t lead = moved_back(b, a.first).first;
    return {b.first, lead < a.count ? std::min(b.count, a.count - lead) : 0};
  }

  OffsetArc starts_of(slp::Symbol symbol) {
    if (slp_.length(symbol) <= period_) return {0, block_};
    TestedRule tested = known_.find({symbol}).value;
    if (tested.period == period_ && tested.block == block_) return tested.starts;
    work_.add();
    const slp::Rule rule = slp_.rule(symbol);
    const std::uint64_t cut = slp_.length(rule.left);
    OffsetArc starts = starts_of(rule.left);
    if (starts.count != 0) starts = overlap(starts, moved_back(starts_of(rule.right), cut));
    if (starts.count == 0) return starts;
    if (tested.period != period_) tested.breaks = breaks_before(symbol, cut);
    if (const auto [begin, end] = tested.breaks; begin < end)
      starts = overlap(starts, moved_back({block_ - period_, period_ + 1 - (end - begin)}, begin));
    known_.put({symbol, 0, {period_, block_, starts, tested.breaks}, true});
    return starts;
  }

  std::array<std::uint64_t, 2> breaks_before(slp::Symbol rule, std::uint64_t cut) {
    std::uint64_t begin = cut - std::min(cut, period_);
    const std::uint64_t end = std::min(cut, slp_.length(rule) - period_);
    const std::uint64_t size = end - begin;
    if (prints_.agree(prints_.of_range(rule, begin, size), prints_.of_range(rule, begin + period_, size),
                      size))
      return {};
    begin += prints_.agreement_after({rule, begin}, {rule, begin + period_}, 1);
    return {begin, end - prints_.agreement_before({rule, end}, {rule, end + period_}, 1)};
  }

  slp::Slp& slp_;
  const slp::Symbol text_;
  Fingerprints& prints_;
  Work& work_;
  storage::PagedTable<storage::KeyedEntry<TestedRule>> known_;
  std::uint64_t period_ = 0;
  std::uint64_t block_ = 0;
};

/// Divisors go by their indexes here.
class ChainFinder {
 public:
  ChainFinder(slp::Slp& slp, slp::Symbol text, Work& work)
      : work_(work),
        divisors_(slp.length(text)),
        whole_(divisors_.size() - 1),
        memory_(slp.workspace().budget, divisors_.size() * kBytesPerDivisor, "the divisors of the length"),
        longest_block_(divisors_.size()),
        from_(divisors_.size()),
        above_(divisors_.size()) {}

  SparsePeriods find(BoundedPeriods& periods) {
    for (std::size_t a = divisors_.size(); a-- > 0;) {
      longest_block_[a] = periods.longest_block(divisors_, a);
      for (const std::size_t b : between(a, whole_)) {
        if (b != a) above_[a].join(from_[b].ratio, from_[b].chains);
      }
      above_[a].join(1, 1);
      for (const std::size_t b : between(a, longest_block_[a])) {
        if (b != a) from_[a].join(divisors_[b - a] * above_[b].ratio, above_[b].chains);
      }
    }
    Smallest all = above_[0];
    all.join(from_[0].ratio, from_[0].chains);
    result_.size = divisors_[whole_] / all.ratio;
    result_.total = all.chains;
    list_codes(0, all.ratio);
    std::sort(result_.codes.begin(), result_.codes.end());
    return std::move(result_);
  }

 private:
  /// For the arrays below, and the lists of multiples that listing the codes holds.
  static constexpr std::uint64_t kBytesPerDivisor = 96;

  /// Of some chains: the most that any divides the size by, and how many there are.
  struct Smallest {
    std::uint64_t ratio = 0;
    std::uint64_t chains = 0;

    void join(std::uint64_t other_ratio, std::uint64_t other_chains) {
      ratio = std::max(ratio, other_ratio);
      if (__builtin_add_overflow(chains, other_chains, &chains)) chains = SparsePeriods::kTooMany;
    }
  };

  std::vector<std::uint32_t> between(std::size_t low, std::size_t high) {
    std::vector<std::uint32_t> indexes = divisors_.between(low, high);
    work_.add(indexes.size() / kLettersInStep + 1);
    return indexes;
  }

  /// Adds the codes of the chains that go on from `code_`, which ends at divisor `last`, and divide the size
  /// by `ratio`.
  void list_codes(std::size_t last, std::uint64_t ratio) {
    if (result_.codes.size() == SparsePeriods::kMostCodes) return;
    if (ratio == 1) {
      result_.codes.push_back(code_);
      if (last != whole_ || code_.empty()) result_.codes.back().push_back(divisors_[whole_ - last]);
      return;
    }
    for (const std::size_t a : between(last, whole_)) {
      if ((a == last && !code_.empty()) || from_[a].ratio != ratio) continue;
      for (const std::size_t b : between(a, longest_block_[a])) {
        if (b == a || divisors_[b - a] * above_[b].ratio != ratio) continue;
        code_.insert(code_.end(), {divisors_[a - last], divisors_[b - a]});
        list_codes(b, above_[b].ratio);
        code_.resize(code_.size() - 2);
      }
    }
  }

  Work& work_;
  const DivisorLattice divisors_;
  const std::size_t whole_;
  storage::Reservation memory_;
  std::vector<std::size_t> longest_block_;
  /// By divisor: the chains that start with it; and those that start with a proper multiple of it, or are
  /// empty.
  std::vector<Smallest> from_;
  std::vector<Smallest> above_;
  std::vector<std::uint64_t> code_;
  SparsePeriods result_;
};

}  // namespace

SparsePeriods find_sparse_periods(slp::Slp& slp, slp::Symbol text, Fingerprints& prints, Work& work) {
  ChainFinder chains(slp, text, work);
  BoundedPeriods periods(slp, text, prints, work);
  return chains.find(periods);
}

}  // namespace slpack::queries
