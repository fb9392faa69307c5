#include "grammar/queries/sparse_periods.hpp"

#include <algorithm>

#include "slpack/error.hpp"

namespace slpack::queries {
namespace {

std::vector<std::uint64_t> divisors_of(std::uint64_t number, Work& work) {
  std::vector<std::uint64_t> divisors = {1};
  for (std::uint64_t factor = 2; number != 1; ++factor) {
    if (factor > number / factor) factor = number;
    for (const std::size_t known = divisors.size(); number % factor == 0; number /= factor) {
      for (std::size_t i = 0; i < known; ++i) divisors.push_back(divisors[divisors.size() - known] * factor);
    }
    if (factor % 16 == 0) work.add();
  }
  std::sort(divisors.begin(), divisors.end());
  return divisors;
}

class ChainFinder {
 public:
  ChainFinder(slp::Slp& slp, slp::Symbol text, Fingerprints& prints, Work& work)
      : slp_(slp),
        text_(text),
        length_(slp.length(text)),
        prints_(prints),
        work_(work),
        divisors_(divisors_of(length_, work)),
        memory_(slp.workspace().budget, divisors_.size() * (divisors_.size() / 8 + 64),
                "the pairs of divisors"),
        has_period_(divisors_.size() * divisors_.size()),
        from_(divisors_.size()),
        above_(divisors_.size()),
        checked_(slp.workspace(), storage::share_of(slp.workspace(), 8)) {}

  SparsePeriods find() {
    for (std::size_t a = divisors_.size(); a-- > 0;) {
      for (std::size_t b = a + 1; b < divisors_.size(); ++b) {
        work_.add();
        if (divisors_[b] % divisors_[a] != 0) continue;
        above_[a].join(from_[b].ratio, from_[b].chains);
        if (!blocks_have_period(text_, 0, divisors_[a], divisors_[b])) continue;
        has_period_[a * divisors_.size() + b] = true;
        from_[a].join(divisors_[b] / divisors_[a] * above_[b].ratio, above_[b].chains);
      }
      above_[a].join(1, 1);
    }
    Smallest all = above_[0];
    all.join(from_[0].ratio, from_[0].chains);
    result_.size = length_ / all.ratio;
    result_.total = all.chains;
    list_codes(0, all.ratio);
    std::sort(result_.codes.begin(), result_.codes.end());
    return std::move(result_);
  }

 private:
  /// Of some chains: the most that any divides the size by, and how many there are.
  struct Smallest {
    std::uint64_t ratio = 0;
    std::uint64_t chains = 0;

    void join(std::uint64_t other_ratio, std::uint64_t other_chains) {
      ratio = std::max(ratio, other_ratio);
      if (__builtin_add_overflow(chains, other_chains, &chains))
        throw Error("the text has 2^64 sparse periods or more");
    }
  };

  /// Whether the blocks that lie wholly in a rule at `offset` have the period. A rule is checked once for
  /// each way in which the blocks fall on it.
  bool blocks_have_period(slp::Symbol symbol, std::uint64_t offset, std::uint64_t period,
                          std::uint64_t block) {
    const std::uint64_t length = slp_.length(symbol);
    const std::uint64_t first = (block - offset % block) % block;
    if (first + block > length) return true;
    if (const auto known = checked_.find({symbol, first}); known.value == std::array{period, block})
      return true;
    work_.add();
    const slp::Rule rule = slp_.rule(symbol);
    const std::uint64_t cut = slp_.length(rule.left);
    if (cut > first && (cut - first) % block != 0) {
      const std::uint64_t start = cut - (cut - first) % block;
      const std::uint64_t size = block - period;
      if (start + block <= length && !prints_.agree(prints_.of_range(symbol, start, size),
                                                    prints_.of_range(symbol, start + period, size), size)) {
        return false;
      }
    }
    if (!blocks_have_period(rule.left, offset, period, block) ||
        !blocks_have_period(rule.right, offset + cut, period, block))
      return false;
    checked_.put({symbol, first, {period, block}, true});
    return true;
  }

  /// Adds the codes of the chains that go on from `code_`, which ends at divisor `last`, and divide the size
  /// by `ratio`.
  void list_codes(std::size_t last, std::uint64_t ratio) {
    if (result_.codes.size() == SparsePeriods::kMostCodes) return;
    if (ratio == 1) {
      result_.codes.push_back(code_);
      if (divisors_[last] != length_ || code_.empty())
        result_.codes.back().push_back(length_ / divisors_[last]);
      return;
    }
    for (std::size_t a = code_.empty() ? 0 : last + 1; a < divisors_.size(); ++a) {
      if (divisors_[a] % divisors_[last] != 0 || from_[a].ratio != ratio) continue;
      for (std::size_t b = a + 1; b < divisors_.size(); ++b) {
        if (!has_period_[a * divisors_.size() + b] || divisors_[b] / divisors_[a] * above_[b].ratio != ratio)
          continue;
        code_.insert(code_.end(), {divisors_[a] / divisors_[last], divisors_[b] / divisors_[a]});
        list_codes(b, above_[b].ratio);
        code_.resize(code_.size() - 2);
      }
    }
  }

  slp::Slp& slp_;
  const slp::Symbol text_;
  const std::uint64_t length_;
  Fingerprints& prints_;
  Work& work_;
  const std::vector<std::uint64_t> divisors_;
  storage::Reservation memory_;
  std::vector<bool> has_period_;
  /// By divisor: the chains that start with it; and those that start with a proper multiple of it, or are
  /// empty.
  std::vector<Smallest> from_;
  std::vector<Smallest> above_;
  /// By rule and the start of its first block: the last pair that it passed.
  storage::PagedTable<storage::KeyedEntry<std::array<std::uint64_t, 2>>> checked_;
  std::vector<std::uint64_t> code_;
  SparsePeriods result_;
};

}  // namespace

SparsePeriods find_sparse_periods(slp::Slp& slp, slp::Symbol text, Fingerprints& prints, Work& work) {
  return ChainFinder(slp, text, prints, work).find();
}

}  // namespace slpack::queries
