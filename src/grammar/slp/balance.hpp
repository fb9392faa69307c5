#pragma once

#include <optional>

#include "grammar/slp/slp.hpp"
#include "slpack/grammar.hpp"

namespace slpack::slp {

/// Paths through a grammar that share no rule, each given by the child that a rule's path goes on to.
class PathDecomposition {
 public:
  enum class Step : std::uint8_t { kNone, kLeft, kRight };

  /// Paths::kHeavy is the symmetric heavy-path decomposition (Ganardi, Jeż and Lohrey, 2021): a rule goes on
  /// to a child whose length, and whose number of occurrences, have the same logarithm as its own. Any way
  /// down from the root changes path at most 2 log2(n) times. A run never goes on, since its body is at most
  /// half as long. Paths::kLongest is one longest way down from the root. Without a kind, no rule goes on.
  PathDecomposition(Slp& slp, Symbol root, std::optional<Paths> kind);

  [[nodiscard]] Step step(Symbol rule) { return steps_.get(rule); }
  /// How often a rule occurs in the derivation tree. 0 if the root does not reach it.
  [[nodiscard]] std::uint64_t occurrences(Symbol rule) { return occurrences_.get(rule); }

 private:
  RuleMap<std::uint64_t> occurrences_;
  RuleMap<Step> steps_;
};

/// Writes to `to` an equal grammar in which those paths have shortcuts, and returns its root. With kHeavy its
/// height is O(log n). A rule on a path becomes at most three; the new ones are marked as added. A grammar
/// that this would make no lower is copied as it is.
Symbol balance(Slp& from, Symbol root, Paths kind, Slp& to);

}  // namespace slpack::slp
