#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "text/symbols/block.hpp"

namespace slpack::parse {

/// Picks k-mers by their bases alone, and a k-mer if and only if its reverse complement, so that two
/// occurrences of a sequence are sampled alike on either strand.
///
/// The exclusive or of two bases that mirror each other in a k-mer is the same on both strands. A few such
/// values make the choice, and can be had for 32 k-mers at once.
class KmerSampler {
 public:
  struct Kmer {
    std::uint64_t hash;
    /// Whether the canonical k-mer is the reverse complement of this one.
    bool flipped;
  };

  /// `k` is even, from 16 to 32. One k-mer in `sampling`, a power of two up to 1024, is picked.
  KmerSampler(unsigned k, unsigned sampling);

  [[nodiscard]] unsigned k() const { return k_; }
  [[nodiscard]] std::uint64_t words_in(const symbols::Block& block) const {
    return block.size >= k_ ? block.size - k_ + 1 : 0;
  }
  /// The bases on either side of a variant in its word, which reads the same length on both strands.
  [[nodiscard]] unsigned flank() const { return k_ / 2 - 1; }

  /// Bit 2i tells whether the k-mer at `at + i` is picked, for i below 32.
  [[nodiscard]] std::uint64_t picks(const std::uint8_t* packed, std::uint64_t at) const {
    const std::uint64_t low = symbols::load_bases(packed, static_cast<std::int64_t>(at));
    const std::uint64_t high = symbols::load_bases(packed, static_cast<std::int64_t>(at) + 32);
    const auto bases_at = [&](unsigned offset) {
      return (low >> (2 * offset)) | (high << 1 << (63 - 2 * offset));
    };
    const auto mirrored = [&](unsigned offset) { return bases_at(offset) ^ bases_at(k_ - 1 - offset); };
    std::uint64_t all = ~std::uint64_t{0};
    for (unsigned i = 0; i < test_count_; ++i) {
      const Test& test = tests_[i];
      all &= (mirrored(test.first) ^ mirrored(test.second) ^ test.flip) | test.ignore;
    }
    return all & (all >> 1) & kLowBits;
  }

  [[nodiscard]] Kmer kmer_at(const std::uint8_t* packed, std::uint64_t at) const {
    const std::uint64_t bases = symbols::load_bases(packed, static_cast<std::int64_t>(at));
    const unsigned unused = 64 - 2 * k_;
    const std::uint64_t forward = bases << unused >> unused;
    const std::uint64_t backward = symbols::reverse_complement(bases) >> unused;
    return {mix(std::min(forward, backward)), backward < forward};
  }

  /// Visits the picked k-mers that start among the 32 bases from `at` on, and before `end`, with their
  /// starts.
  template <typename Visit>
  void for_each_pick(const std::uint8_t* packed, std::uint64_t at, std::uint64_t end,
                     const Visit& visit) const {
    for (std::uint64_t left = picks(packed, at) & symbols::mask_of_bases(end - at); left != 0;
         left &= left - 1) {
      const std::uint64_t start = at + static_cast<unsigned>(std::countr_zero(left)) / 2;
      visit(kmer_at(packed, start), start);
    }
  }

  /// As kmer_at, for a word of any length.
  [[nodiscard]] static Kmer word_at(const std::uint8_t* packed, std::int64_t at, std::int64_t length);

  /// The word across a variant, which starts flank() before it. Nothing if the block does not hold all of it.
  [[nodiscard]] std::optional<Kmer> word_across(const symbols::Block& block, TextPosition variant) const {
    if (variant < block.start + flank() || variant + flank() >= block.end()) return std::nullopt;
    return word_at(block.packed, static_cast<std::int64_t>(variant - flank() - block.start), 2 * flank() + 1);
  }

  /// Spreads a value over the high bits, which are the ones that the index reads.
  static std::uint64_t mix(std::uint64_t value) {
    value *= 0x9E3779B97F4A7C15;
    return (value ^ (value >> 32)) * 0xD6E8FEB86659FD93;
  }

 private:
  static constexpr std::uint64_t kLowBits = 0x5555555555555555;

  /// Two bits, from the pairs of bases at two distances from the ends.
  struct Test {
    unsigned first;
    unsigned second;
    std::uint64_t flip;
    std::uint64_t ignore;
  };

  unsigned k_;
  std::array<Test, 5> tests_{};
  unsigned test_count_ = 0;
};

/// The same calls for a text of bytes. `Words` has their kLength, says which it `picks`, and gives their
/// `hash_of`.
template <typename Words>
struct ByteSampler {
  Words words = {};

  [[nodiscard]] std::uint64_t words_in(const symbols::Block& block) const {
    return block.size >= Words::kLength ? block.size - Words::kLength + 1 : 0;
  }

  template <typename Visit>
  void for_each_pick(const std::uint8_t* bytes, std::uint64_t at, std::uint64_t end,
                     const Visit& visit) const {
    std::uint64_t picked = 0;
    for (unsigned i = 0; i < std::min(end - at, symbols::kBasesInWord); ++i)
      picked |= std::uint64_t{words.picks(bytes + at + i)} << i;
    for (; picked != 0; picked &= picked - 1) {
      const std::uint64_t start = at + static_cast<unsigned>(std::countr_zero(picked));
      visit(KmerSampler::Kmer{words.hash_of(bytes + start), false}, start);
    }
  }
};

}  // namespace slpack::parse
