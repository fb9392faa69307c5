#include "queries/divisors.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <numeric>

#include "queries/work.hpp"

namespace slpack::queries {
namespace {

/// As witnesses, these expose every composite number of 64 bits.
constexpr std::array<std::uint64_t, 12> kSmallPrimes = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};

std::uint64_t times_modulo(std::uint64_t a, std::uint64_t b, std::uint64_t modulus) {
  return static_cast<std::uint64_t>(Wide{a} * b % modulus);
}

/// Miller and Rabin's test, for a number that no small prime divides.
bool is_prime(std::uint64_t number) {
  const int twos = std::countr_zero(number - 1);
  return std::ranges::all_of(kSmallPrimes, [&](std::uint64_t witness) {
    std::uint64_t power = 1;
    for (std::uint64_t bits = (number - 1) >> twos; bits != 0; bits /= 2) {
      if (bits % 2 != 0) power = times_modulo(power, witness, number);
      witness = times_modulo(witness, witness, number);
    }
    if (power == 1) return true;
    for (int i = 1; i < twos && power != number - 1; ++i) power = times_modulo(power, power, number);
    return power == number - 1;
  });
}

/// Of a composite number, by Pollard's rho, in about as many steps as its fourth root.
std::uint64_t proper_factor(std::uint64_t number) {
  for (std::uint64_t constant = 1;; ++constant) {
    const auto next = [&](std::uint64_t value) {
      return (times_modulo(value, value, number) + constant) % number;
    };
    std::uint64_t factor = 1;
    for (std::uint64_t slow = 0, fast = 0; factor == 1;) {
      slow = next(slow);
      fast = next(next(fast));
      factor = std::gcd(std::max(slow, fast) - std::min(slow, fast), number);
    }
    if (factor != number) return factor;
  }
}

void add_prime_factors(std::uint64_t number, std::map<std::uint64_t, std::size_t>& exponents) {
  for (const std::uint64_t prime : kSmallPrimes) {
    for (; number % prime == 0; number /= prime) ++exponents[prime];
  }
  if (number == 1) return;
  if (is_prime(number)) {
    ++exponents[number];
    return;
  }
  const std::uint64_t factor = proper_factor(number);
  add_prime_factors(factor, exponents);
  add_prime_factors(number / factor, exponents);
}

}  // namespace

DivisorLattice::DivisorLattice(std::uint64_t number) {
  std::map<std::uint64_t, std::size_t> exponents;
  add_prime_factors(number, exponents);
  for (const auto& [prime, exponent] : exponents) {
    const std::size_t known = values_.size();
    primes_.push_back({prime, exponent, known});
    for (std::size_t i = 0; i < known * exponent; ++i) values_.push_back(values_[i] * prime);
  }
}

std::vector<std::uint32_t> DivisorLattice::between(std::size_t low, std::size_t high) const {
  std::vector<std::uint32_t> indexes = {static_cast<std::uint32_t>(low)};
  for (const PrimePower& power : primes_) {
    const std::size_t more = indexes.size() * ((high - low) / power.index % (power.exponent + 1));
    for (std::size_t i = 0; i < more; ++i)
      indexes.push_back(static_cast<std::uint32_t>(indexes[i] + power.index));
  }
  return indexes;
}

}  // namespace slpack::queries
