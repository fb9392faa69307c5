#pragma once

#include "grammar/queries/work.hpp"

namespace slpack::queries {

/// Karp-Rabin fingerprints of all the rules of a grammar of pairs: polynomials modulo the prime 2^127 - 1, at
/// a point drawn from the system's entropy. Two unequal strings of n letters agree with probability below n /
/// 2^127, whatever they are.
class Fingerprints {
 public:
  Fingerprints(slp::Slp& slp, Work& work);

  [[nodiscard]] Wide of(slp::Symbol symbol) { return print_of(symbol).hash; }
  /// Of the first `length` letters of a text.
  [[nodiscard]] Wide of_prefix(slp::Symbol text, std::uint64_t length);
  /// Of what lies between two prefixes, which is as long as `like`.
  [[nodiscard]] Wide between(Wide shorter, Wide longer, slp::Symbol like);
  [[nodiscard]] Wide of_range(slp::Symbol text, std::uint64_t from, std::uint64_t length);

  /// Compares two fingerprints of strings of `length` letters, and adds to the bound on error.
  [[nodiscard]] bool agree(Wide a, Wide b, std::uint64_t length) {
    letters_compared_ += static_cast<double>(length);
    return a == b;
  }
  /// On the probability that any comparison so far was wrong.
  [[nodiscard]] double error_bound() const;

  /// The length of the longest common prefix of two texts.
  [[nodiscard]] std::uint64_t common_prefix(slp::Symbol a, slp::Symbol b);

 private:
  struct Print {
    Wide hash;
    /// The point to the power of the length.
    Wide power;
  };
  Print print_of(slp::Symbol symbol) {
    return slp::is_letter(symbol) ? Print{symbol, point_} : prints_.get(symbol);
  }

  slp::Slp& slp_;
  Work& work_;
  Wide point_ = 0;
  slp::RuleMap<Print> prints_;
  double letters_compared_ = 0;
};

}  // namespace slpack::queries
