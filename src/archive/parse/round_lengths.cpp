#include "archive/parse/round_lengths.hpp"

namespace slpack::parse {

void round_lengths(const EarlierText& earlier, const symbols::Block& block, Aligner& aligner,
                   std::span<Copy> copies) {
  // A length keeps this many binary digits in its symbol, at no saving.
  constexpr unsigned kLeadingDigits = 3;
  constexpr std::uint64_t kShortestRounded = 32;
  aligner.start(earlier, block);
  for (std::size_t i = 1; i < copies.size(); ++i) {
    Copy& first = copies[i - 1];
    Copy& next = copies[i];
    if (first.end() != next.target || first.length < kShortestRounded) continue;
    std::uint64_t step = std::bit_floor(first.length) >> (kLeadingDigits - 1);
    const auto meeting = static_cast<std::int64_t>(next.target.value);
    // From its own first base backwards, which keeps it on its strand.
    const auto overlap = static_cast<std::uint64_t>(
        aligner.extend(-meeting - 1, static_cast<std::int64_t>(first.length % step) - meeting, -next.diagonal)
            .length -
        1);
    const auto moved = [&] { return next.slice(next.target - first.length % step, next.end()); };
    while (first.length % step > overlap || !moved().is_valid()) step /= 2;
    next = moved();
    first.length -= first.length % step;
  }
}

}  // namespace slpack::parse
