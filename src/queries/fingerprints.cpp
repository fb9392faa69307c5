#include "queries/fingerprints.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

namespace slpack::queries {
namespace {

constexpr Wide kPrime = (Wide{1} << 127) - 1;

Wide reduced(Wide value) {
  value = (value & kPrime) + (value >> 127);
  return value >= kPrime ? value - kPrime : value;
}

Wide product(Wide a, Wide b) {
  const auto a_low = static_cast<std::uint64_t>(a);
  const auto a_high = static_cast<std::uint64_t>(a >> 64);
  const auto b_low = static_cast<std::uint64_t>(b);
  const auto b_high = static_cast<std::uint64_t>(b >> 64);
  const Wide low = Wide{a_low} * b_low;
  const Wide middle = Wide{a_low} * b_high + Wide{a_high} * b_low + (low >> 64);
  const Wide high = Wide{a_high} * b_high + (middle >> 64);
  // 2^128 is 2 modulo the prime.
  return reduced(reduced(middle << 64 | static_cast<std::uint64_t>(low)) + reduced(2 * high));
}

}  // namespace

Fingerprints::Fingerprints(slp::Slp& slp, Work& work)
    : slp_(slp), work_(work), prints_(slp.workspace(), slp::kLetters) {
  std::random_device entropy;
  for (int i = 0; i < 4; ++i) point_ = point_ << 32 | entropy();
  point_ = reduced(point_ >> 1);
  doublings_[0] = point_;
  for (std::size_t i = 1; i < doublings_.size(); ++i)
    doublings_[i] = product(doublings_[i - 1], doublings_[i - 1]);
  for (slp::Symbol symbol = slp::kLetters; symbol < slp.end(); ++symbol) {
    const slp::Rule rule = slp.rule(symbol);
    const Print left = print_of(rule.left);
    const Print right = print_of(rule.right);
    prints_.push_back(
        {reduced(product(left.hash, right.power) + right.hash), product(left.power, right.power)});
    work.add();
  }
}

Wide Fingerprints::of_prefix(slp::Symbol text, std::uint64_t length) {
  Wide hash = 0;
  for (; length != 0; work_.add()) {
    slp::Symbol whole = text;
    if (length != slp_.length(text)) {
      const slp::Rule rule = slp_.rule(text);
      const bool passes_left = length >= slp_.length(rule.left);
      whole = rule.left;
      text = passes_left ? rule.right : rule.left;
      if (!passes_left) continue;
    }
    const Print print = print_of(whole);
    hash = reduced(product(hash, print.power) + print.hash);
    length -= slp_.length(whole);
  }
  return hash;
}

Wide Fingerprints::between(Wide shorter, Wide longer, slp::Symbol like) {
  return reduced(longer + (kPrime - product(shorter, print_of(like).power)));
}

Wide Fingerprints::of_range(slp::Symbol text, std::uint64_t from, std::uint64_t length) {
  Wide shorter = of_prefix(text, from);
  for (std::uint64_t bits = length; bits != 0; bits &= bits - 1)
    shorter = product(shorter, doublings_[std::countr_zero(bits)]);
  return reduced(of_prefix(text, from + length) + (kPrime - shorter));
}

double Fingerprints::error_bound() const { return std::ldexp(letters_compared_, -126); }

std::uint64_t Fingerprints::common_prefix(slp::Symbol a, slp::Symbol b) {
  std::uint64_t same = 0;
  for (std::uint64_t most = std::min(slp_.length(a), slp_.length(b)), tried = most; same < most;
       tried = same + (most - same + 1) / 2) {
    if (agree(of_prefix(a, tried), of_prefix(b, tried), tried)) {
      same = tried;
    } else {
      most = tried - 1;
    }
  }
  return same;
}

std::uint64_t Fingerprints::agreement_after(TextPlace a, TextPlace b, std::uint64_t guess) {
  return agreement(a, b, true, std::min(slp_.length(a.text) - a.at, slp_.length(b.text) - b.at), guess);
}

std::uint64_t Fingerprints::agreement_before(TextPlace a, TextPlace b, std::uint64_t guess) {
  return agreement(a, b, false, std::min(a.at, b.at), guess);
}

/// Over equal letters, the difference between the two texts' prefixes is only multiplied by the point. The
/// strides double until one fails, and then halve.
std::uint64_t Fingerprints::agreement(TextPlace a, TextPlace b, bool is_forwards, std::uint64_t most,
                                      std::uint64_t guess) {
  if (most == 0) return 0;
  const auto difference_at = [&](std::uint64_t distance) {
    const std::uint64_t shift = is_forwards ? distance : 0 - distance;
    return reduced(of_prefix(a.text, a.at + shift) + (kPrime - of_prefix(b.text, b.at + shift)));
  };
  std::uint64_t same = 0;
  Wide near = difference_at(0);
  const auto advance = [&](std::size_t bit) {
    const std::uint64_t stride = std::uint64_t{1} << bit;
    if (stride > most - same) return false;
    const Wide far = difference_at(same + stride);
    if (!agree(product(is_forwards ? near : far, doublings_[bit]), is_forwards ? far : near, stride))
      return false;
    same += stride;
    near = far;
    return true;
  };
  if (!advance(0)) return 0;
  auto bit = static_cast<std::size_t>(std::bit_width(guess / 2));
  while (advance(bit)) ++bit;
  while (bit-- > 0) advance(bit);
  return same;
}

}  // namespace slpack::queries
