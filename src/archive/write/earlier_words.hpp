#pragma once

#include <vector>

#include "archive/parse/kmer_index.hpp"
#include "archive/parse/kmer_sampler.hpp"
#include "archive/read/outline.hpp"

namespace slpack::archive {

/// The words of an outline of bases that the parser would have indexed: the sampled k-mers of its passages,
/// and the word across the end of each long copy. Finding them needs no index, so threads can do it at once,
/// each with an object of its own.
class EarlierWords {
 public:
  /// It takes the part of Outline::kMemory that an outline of bases leaves free.
  static constexpr std::uint64_t kMemory = Outline::kSymbols / 4 * 3;

  explicit EarlierWords(const parse::KmerSampler& sampler) : sampler_(sampler) {}

  /// Finds as many words as there is room for. The outline must last until `add_to` returns.
  void find(const Outline& outline);
  /// Adds those and all the rest, in the order of the text.
  void add_to(parse::KmerIndex& index);

 private:
  struct FoundWord {
    std::uint64_t hash;
    std::uint64_t position : 63;
    std::uint64_t flipped : 1;
  };
  static constexpr std::size_t kCapacity = kMemory / sizeof(FoundWord);

  void find_more();
  /// Goes on from `scanned_`. False if the room ran out first.
  bool find_kmers(const symbols::Block& block);
  void find_variant(const symbols::Block& block, TextPosition at);
  void add(parse::KmerSampler::Kmer kmer, TextPosition position);

  parse::KmerSampler sampler_;
  std::vector<FoundWord> words_;
  /// The passages that are left, and how far into the first the words are found.
  std::span<const Passage> passages_;
  std::uint64_t scanned_ = 0;
};

}  // namespace slpack::archive
