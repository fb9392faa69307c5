#include "queries/progression.hpp"

#include <algorithm>
#include <numeric>

#include "queries/work.hpp"

namespace slpack::queries {
namespace {

/// The inverse of `value` modulo `modulus`, to which it is coprime.
std::uint64_t inverse(std::uint64_t value, std::uint64_t modulus) {
  __extension__ using Signed = __int128;
  Signed factor = 1;
  Signed other = 0;
  for (std::uint64_t a = value, b = modulus; b != 0; a = std::exchange(b, a % b)) {
    factor = std::exchange(other, factor - Signed{a / b} * other);
  }
  return static_cast<std::uint64_t>((factor % modulus + modulus) % modulus);
}

}  // namespace

Progression clipped(const Progression& numbers, std::uint64_t least, std::uint64_t most) {
  if (numbers.count == 0 || least > most || most < numbers.first || least > last_of(numbers)) return {};
  if (numbers.count == 1) return numbers;
  const std::uint64_t begin = least <= numbers.first ? 0 : divide_up(least - numbers.first, numbers.step);
  const std::uint64_t end = std::min(numbers.count - 1, (most - numbers.first) / numbers.step) + 1;
  if (begin >= end) return {};
  return {numbers.first + begin * numbers.step, end - begin == 1 ? 0 : numbers.step, end - begin};
}

Progression united(const Progression& a, const Progression& b) {
  if (a.count == 0 || b.count == 0) return a.count == 0 ? b : a;
  return spanning(std::min(a.first, b.first), std::max(last_of(a), last_of(b)), a.count + b.count);
}

Progression intersection(const Progression& a, const Progression& b) {
  if (a.count == 0 || b.count == 0) return {};
  if (a.count == 1) return clipped(b, a.first, a.first);
  if (b.count == 1) return clipped(a, b.first, b.first);
  // The least i with a.first + i * a.step = b.first, modulo b.step.
  const std::uint64_t common = std::gcd(a.step, b.step);
  const std::uint64_t gap = (b.first % b.step + (b.step - a.first % b.step)) % b.step;
  if (gap % common != 0) return {};
  const std::uint64_t period = b.step / common;
  const auto index =
      static_cast<std::uint64_t>(Wide{gap / common} * inverse(a.step / common, period) % period);
  if (index >= a.count) return {};
  const std::uint64_t count = (a.count - 1 - index) / period + 1;
  return clipped({a.first + index * a.step, count == 1 ? 0 : a.step * period, count}, b.first, last_of(b));
}

void append_to(std::vector<Progression>& list, const Progression& numbers) {
  if (numbers.count == 0) return;
  if (!list.empty()) {
    Progression& last = list.back();
    const std::uint64_t gap = numbers.first - last_of(last);
    if ((last.count == 1 || last.step == gap) && (numbers.count == 1 || numbers.step == gap)) {
      last = {last.first, gap, last.count + numbers.count};
      return;
    }
  }
  list.push_back(numbers);
}

}  // namespace slpack::queries
