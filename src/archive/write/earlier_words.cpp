#include "archive/write/earlier_words.hpp"

namespace slpack::archive {

void EarlierWords::find(const Outline& outline) {
  words_.reserve(kCapacity);
  passages_ = outline.passages;
  find_more();
}

void EarlierWords::add_to(parse::KmerIndex& index) {
  for (; !words_.empty(); find_more()) {
    const auto position_of = [](const FoundWord& word) { return TextPosition{word.position}; };
    index.prepare(words_.size(), position_of(std::ranges::max(words_, {}, position_of)) + 1);
    index.add_prepared(words_.size(), [this](std::size_t i) {
      return std::pair(words_[i].hash,
                       parse::KmerIndex::KmerSite{{words_[i].position}, words_[i].flipped != 0});
    });
  }
}

void EarlierWords::find_more() {
  words_.clear();
  for (; !passages_.empty() && find_kmers(passages_.front().around); passages_ = passages_.subspan(1)) {
    if (passages_.front().follows_copy) find_variant(passages_.front().around, passages_.front().begin);
    scanned_ = 0;
  }
}

bool EarlierWords::find_kmers(const symbols::Block& block) {
  const std::uint64_t end = sampler_.words_in(block);
  for (; words_.size() + symbols::kBasesInWord < kCapacity; scanned_ += symbols::kBasesInWord) {
    if (scanned_ >= end) return true;
    sampler_.for_each_pick(block.packed, scanned_, end, [&](parse::KmerSampler::Kmer kmer, std::uint64_t at) {
      add(kmer, block.start + at);
    });
  }
  return false;
}

void EarlierWords::find_variant(const symbols::Block& block, TextPosition at) {
  if (const auto word = sampler_.word_across(block, at)) add(*word, at - sampler_.flank());
}

void EarlierWords::add(parse::KmerSampler::Kmer kmer, TextPosition position) {
  words_.push_back({kmer.hash, position.value & (~std::uint64_t{0} >> 1), kmer.flipped});
}

}  // namespace slpack::archive
