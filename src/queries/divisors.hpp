#pragma once

#include <cstdint>
#include <vector>

namespace slpack::queries {

/// The divisors of a positive number below 2^63, which has fewer than 2^18. A divisor's index has its
/// exponents as digits, so the index of a product is the sum of the indexes: 1 comes first, and the number
/// itself last.
class DivisorLattice {
 public:
  struct PrimePower {
    std::uint64_t prime;
    std::size_t exponent;
    /// The index of the prime.
    std::size_t index;
  };

  explicit DivisorLattice(std::uint64_t number);

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] std::uint64_t operator[](std::size_t index) const { return values_[index]; }
  [[nodiscard]] const std::vector<PrimePower>& primes() const { return primes_; }

  /// The indexes of the divisors of `high` that are multiples of `low`, from `low` itself on. Both are
  /// indexes.
  [[nodiscard]] std::vector<std::uint32_t> between(std::size_t low, std::size_t high) const;

 private:
  std::vector<PrimePower> primes_;
  std::vector<std::uint64_t> values_ = {1};
};

}  // namespace slpack::queries
