#pragma once

#include <array>

#include "queries/work.hpp"

namespace slpack::queries {

/// The place before a letter of a text, or its end.
struct TextPlace {
  slp::Symbol text;
  std::uint64_t at;
};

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
    count_comparisons(1, length);
    return a == b;
  }
  /// Adds to that bound for comparisons made elsewhere.
  void count_comparisons(std::uint64_t count, std::uint64_t length) {
    letters_compared_ += static_cast<double>(count) * static_cast<double>(length);
  }
  /// On the probability that any comparison so far was wrong.
  [[nodiscard]] double error_bound() const;

  /// The length of the longest common prefix of two texts.
  [[nodiscard]] std::uint64_t common_prefix(slp::Symbol a, slp::Symbol b);
  /// How many letters agree after two places, or before them. It is quickest if `guess` is near the answer.
  [[nodiscard]] std::uint64_t agreement_after(TextPlace a, TextPlace b, std::uint64_t guess);
  [[nodiscard]] std::uint64_t agreement_before(TextPlace a, TextPlace b, std::uint64_t guess);

 private:
  std::uint64_t agreement(TextPlace a, TextPlace b, bool is_forwards, std::uint64_t most,
                          std::uint64_t guess);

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
  /// The point to the power of each power of two.
  std::array<Wide, 64> doublings_{};
  slp::RuleMap<Print> prints_;
  double letters_compared_ = 0;
};

}  // namespace slpack::queries
