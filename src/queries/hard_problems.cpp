#include "queries/hard_problems.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "grammar/slp/walk.hpp"
#include "storage/lazy_memory.hpp"

namespace slpack::queries {
namespace {

using slp::Symbol;

/// A rule this short is compared letter by letter.
constexpr std::uint64_t kSpelledOut = 32;

/// What the two walks share: a cache of results, by a rule and the substring against it, in which a new
/// result takes the place of an old one.
class Walk {
 public:
  Walk(slp::Slp& grammar, Fingerprints& fingerprints, Work& counter)
      : slp_(grammar),
        prints_(fingerprints),
        work_(counter),
        expander_(grammar),
        memory_(grammar.workspace().budget, std::min(grammar.workspace().budget.available() / 2, 64 * kMiB),
                "remembered substrings"),
        slots_(memory_.bytes() + sizeof(Memo)) {}

 protected:
  using Letters = std::array<std::uint8_t, kSpelledOut>;

  template <typename Compute>
  std::uint64_t remembered(Symbol rule, Wide substring, std::uint64_t length, const Compute& compute) {
    const std::uint64_t hash = storage::hash_words(rule, static_cast<std::uint64_t>(substring));
    Memo& slot = reinterpret_cast<Memo*>(slots_.data())[hash % (slots_.size() / sizeof(Memo))];
    if (slot.rule == rule && slot.length == length && prints_.agree(slot.substring, substring, length))
      return slot.result;
    const std::uint64_t result = compute();
    slot = {substring, rule, length, result};
    return result;
  }

  Letters spell(Symbol text, std::uint64_t from, std::uint64_t count) {
    Letters letters{};
    expander_.read(text, from, MutableBytes(letters).first(count));
    work_.add(count);
    return letters;
  }

  slp::Slp& slp_;
  Fingerprints& prints_;

 private:
  struct Memo {
    Wide substring;
    Symbol rule;
    std::uint64_t length;
    std::uint64_t result;
  };

  Work& work_;
  slp::Expander expander_;
  storage::Reservation memory_;
  storage::LazyMemory slots_;
};

class HammingWalk : public Walk {
 public:
  using Walk::Walk;

  /// Of `rule` and the substring of `other` at `offset`, whose prefixes up to its two ends have these
  /// fingerprints.
  std::uint64_t distance(Symbol rule, Symbol other, std::uint64_t offset, Wide before, Wide through) {
    const std::uint64_t length = slp_.length(rule);
    const Wide substring = prints_.between(before, through, rule);
    if (prints_.agree(substring, prints_.of(rule), length)) return 0;
    if (length == 1) return 1;
    return remembered(rule, substring, length, [&] {
      if (length <= kSpelledOut) {
        const Letters ours = spell(rule, 0, length);
        const Letters theirs = spell(other, offset, length);
        return std::inner_product(ours.begin(), ours.end(), theirs.begin(), std::uint64_t{0}, std::plus<>(),
                                  std::not_equal_to<>());
      }
      const slp::Rule parts = slp_.rule(rule);
      const std::uint64_t cut = offset + slp_.length(parts.left);
      const Wide middle = prints_.of_prefix(other, cut);
      return distance(parts.left, other, offset, before, middle) +
             distance(parts.right, other, cut, middle, through);
    });
  }
};

class EmbeddingWalk : public Walk {
 public:
  using Walk::Walk;

  /// How many letters of `wanted`, from `offset` on, a greedy pass over `rule` takes.
  std::uint64_t taken(Symbol rule, Symbol wanted, std::uint64_t offset) {
    const std::uint64_t length = slp_.length(rule);
    const std::uint64_t most = std::min(length, slp_.length(wanted) - offset);
    if (most == 0) return 0;
    if (length <= kSpelledOut) {
      const Letters offered = spell(rule, 0, length);
      const Letters next = spell(wanted, offset, most);
      std::uint64_t count = 0;
      for (std::uint64_t i = 0; i < length && count < most; ++i) count += offered[i] == next[count] ? 1 : 0;
      return count;
    }
    const Wide substring = prints_.of_range(wanted, offset, most);
    if (most == length && prints_.agree(substring, prints_.of(rule), length)) return length;
    return remembered(rule, substring, most, [&] {
      const slp::Rule parts = slp_.rule(rule);
      const std::uint64_t first = taken(parts.left, wanted, offset);
      return first + taken(parts.right, wanted, offset + first);
    });
  }
};

}  // namespace

std::uint64_t hamming_distance(slp::Slp& slp, Symbol a, Symbol b, Fingerprints& prints, Work& work) {
  return a == slp::kEmpty ? 0 : HammingWalk(slp, prints, work).distance(a, b, 0, 0, prints.of(b));
}

bool is_subsequence_of(slp::Slp& slp, Symbol a, Symbol b, Fingerprints& prints, Work& work) {
  return slp.length(a) <= slp.length(b) && EmbeddingWalk(slp, prints, work).taken(b, a, 0) == slp.length(a);
}

}  // namespace slpack::queries
