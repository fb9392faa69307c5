#pragma once

#include <cstdint>
#include <vector>

#include "storage/paged_array.hpp"
#include "storage/paged_table.hpp"

namespace slpack::slp {

/// A letter, below kLetters, or a rule, counted from kLetters on.
using Symbol = std::uint64_t;
inline constexpr Symbol kLetters = 256;
/// The empty text, which is no part of any rule.
inline constexpr Symbol kEmpty = ~Symbol{0};
inline constexpr std::uint64_t kMaxLength = (std::uint64_t{1} << 63) - 1;
inline constexpr Symbol kMaxSymbols = Symbol{1} << 40;

constexpr bool is_letter(Symbol symbol) { return symbol < kLetters; }

/// `left` followed by `right`; or, for a run, `right` times `left`.
struct Rule {
  Symbol left;
  std::uint64_t right;
  std::uint64_t length;
  /// A letter has height 0.
  std::uint64_t height : 62;
  bool is_run : 1;
  /// Whether balancing added it.
  bool is_added : 1;
};

/// The rules of straight-line programs of any shape, in a paged array, at 32 bytes each. A rule comes after
/// its parts, so a pass in order needs no recursion. For one thread.
class Slp {
 public:
  explicit Slp(storage::Workspace& workspace) : workspace_(workspace), rules_(workspace) {}

  [[nodiscard]] storage::Workspace& workspace() const { return workspace_; }
  /// The symbol that the next rule gets.
  [[nodiscard]] Symbol end() const { return kLetters + rules_.size(); }

  [[nodiscard]] Rule rule(Symbol symbol) { return rules_.get(symbol - kLetters); }
  [[nodiscard]] std::uint64_t length(Symbol symbol) {
    if (symbol == kEmpty) return 0;
    return is_letter(symbol) ? 1 : rules_.view(symbol - kLetters).length;
  }
  [[nodiscard]] std::uint64_t height(Symbol symbol) {
    return is_letter(symbol) || symbol == kEmpty ? 0 : std::uint64_t{rules_.view(symbol - kLetters).height};
  }

  /// A new rule, unless one of the two is empty. Throws an Error if the length would pass kMaxLength.
  Symbol pair(Symbol left, Symbol right);
  /// A new rule, unless `count` is below 2.
  Symbol run(Symbol body, std::uint64_t count);
  void set_added(Symbol symbol, bool is_added) { rules_.edit(symbol - kLetters).is_added = is_added; }

 private:
  Symbol add(const Rule& rule);

  storage::Workspace& workspace_;
  storage::PagedArray<Rule> rules_;
};

/// A value for each rule of a grammar.
template <typename T>
class RuleMap {
 public:
  RuleMap(storage::Workspace& workspace, Symbol end, T initial = {}) : values_(workspace) {
    values_.grow_to(end - kLetters, initial);
  }

  [[nodiscard]] T get(Symbol symbol) { return values_.get(symbol - kLetters); }
  void set(Symbol symbol, T value) { values_.set(symbol - kLetters, value); }
  /// For the next rule.
  void push_back(T value) { values_.push_back(value); }

 private:
  storage::PagedArray<T> values_;
};

/// Makes each rule once. It compares whole right sides, at 16 bytes an entry.
class Interner {
 public:
  explicit Interner(Slp& slp) : slp_(slp), table_(slp.workspace()) {}

  Symbol pair(Symbol left, Symbol right);
  Symbol run(Symbol body, std::uint64_t count);

 private:
  struct InternedRule {
    /// Left 40 bits, then the low 24 of right.
    std::uint64_t low = 0;
    /// The high 16 bits of right, the run flag, and from bit 24 on the symbol.
    std::uint64_t high = 0;

    static InternedRule of(Symbol left, std::uint64_t right, bool is_run) {
      return {left | right << 40, right >> 24 | (is_run ? 1U << 16 : 0U)};
    }
    [[nodiscard]] std::uint64_t key_high() const { return high & 0xFFFFFF; }
    [[nodiscard]] Symbol symbol() const { return high >> 24; }
    [[nodiscard]] std::uint64_t hash() const { return storage::hash_words(low, key_high()); }
    [[nodiscard]] bool same_key(const InternedRule& other) const {
      return low == other.low && key_high() == other.key_high();
    }
    [[nodiscard]] bool empty() const { return symbol() == 0; }
  };
  Symbol intern(Symbol left, std::uint64_t right, bool is_run);

  Slp& slp_;
  storage::PagedTable<InternedRule> table_;
};

/// Joins a stream of symbols as a balanced binary tree, with one rule fewer than symbols.
class Sequence {
 public:
  explicit Sequence(Slp& slp) : slp_(slp) {}

  void add(Symbol symbol);
  /// Returns the root, and starts again.
  Symbol finish();

 private:
  Slp& slp_;
  /// One tree for each bit that is set in the count.
  std::vector<Symbol> trees_;
  std::uint64_t count_ = 0;
};

}  // namespace slpack::slp
