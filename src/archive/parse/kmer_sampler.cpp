#include "archive/parse/kmer_sampler.hpp"

#include <bit>

namespace slpack::parse {

KmerSampler::KmerSampler(unsigned k, unsigned sampling) : k_(k) {
  // The offsets stay below 8, half of the shortest k-mer. The two bases of a pair are an odd distance apart,
  // and so are the first two offsets, so that codons and short periods bias the choice little.
  constexpr std::array<std::array<unsigned, 2>, 5> kOffsets{{{0, 5}, {3, 7}, {1, 6}, {2, 4}, {4, 7}}};
  for (int bits = std::countr_zero(sampling); bits > 0; bits -= 2, ++test_count_) {
    const auto [first, second] = kOffsets[test_count_];
    // No test passes on zeros, so that runs of one base, which are common and say nothing, are left out.
    tests_[test_count_] = {first, second, ~kLowBits, bits == 1 ? ~kLowBits : 0};
  }
}

KmerSampler::Kmer KmerSampler::word_at(const std::uint8_t* packed, std::int64_t at, std::int64_t length) {
  constexpr auto kStep = static_cast<std::int64_t>(symbols::kBasesInWord);
  auto forward = static_cast<std::uint64_t>(length);
  std::uint64_t backward = forward;
  for (std::int64_t done = 0; done < length; done += kStep) {
    const std::uint64_t used = ~std::uint64_t{0} >> (2 * std::max<std::int64_t>(done + kStep - length, 0));
    forward = mix(std::rotl(forward, 32) ^ (symbols::load_bases(packed, at + done) & used));
    backward =
        mix(std::rotl(backward, 32) ^
            (symbols::reverse_complement(symbols::load_bases(packed, at + length - done - kStep)) & used));
  }
  return {mix(std::min(forward, backward)), backward < forward};
}

}  // namespace slpack::parse
