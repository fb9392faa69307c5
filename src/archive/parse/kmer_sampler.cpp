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

}  // namespace slpack::parse
