#pragma once

// Walks over grammars of any depth. Their stacks are paged arrays, so nothing here recurses.

#include <bitset>
#include <functional>

#include "grammar/slp/slp.hpp"
#include "util/units.hpp"

namespace slpack::slp {

/// Spells out ranges of texts, in time that follows the height and the letters written.
class Expander {
 public:
  explicit Expander(Slp& slp) : slp_(slp), waiting_(slp.workspace()) {}

  /// Fills `letters` with those of `root` from `from` on, which must be enough.
  void read(Symbol root, std::uint64_t from, MutableBytes letters);

 private:
  struct Repeat {
    Symbol symbol;
    std::uint64_t count;
  };

  Slp& slp_;
  storage::PagedArray<Repeat> waiting_;
};

/// What a root reaches.
struct Reach {
  Reach(Slp& slp, Symbol root);

  RuleMap<bool> is_used;
  std::bitset<kLetters> letters;
  std::uint64_t rules = 0;
  bool has_runs = false;
  bool has_added = false;
};

/// Visits the partial parse tree in post-order: the derivation tree, with each rule opened only where it
/// first occurs. `leaf` gets a letter, or a rule as kLetters plus the number of `inner` calls before its own.
void walk_partial_parse_tree(Slp& slp, Symbol root, const std::function<void(Symbol)>& leaf,
                             const std::function<void(const Rule&)>& inner);

/// Copies the rules that `root` reaches to the end of another grammar, and returns the root there. Each run
/// becomes at most 2 log2(count) pairs.
/// Each letter becomes what `respell` makes of it, if that is set.
Symbol copy_as_pairs(Slp& from, Symbol root, Slp& to, std::uint8_t (*respell)(std::uint8_t) = nullptr);

/// The letters [from, to) of a text made of pairs, by at most two new rules for each level. It recurses on
/// the height, so the text must be balanced.
Symbol substring(Slp& slp, Symbol root, std::uint64_t from, std::uint64_t to);

/// `count` times `body`, as pairs.
Symbol power(Slp& slp, Symbol body, std::uint64_t count);

}  // namespace slpack::slp
