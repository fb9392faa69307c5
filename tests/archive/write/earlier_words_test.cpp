#include "archive/write/earlier_words.hpp"

#include <gtest/gtest.h>

#include "tests/support/genomes.hpp"
#include "tests/support/packing.hpp"

namespace slpack::archive {
namespace {

TEST(EarlierWords, TheIndexEndsUpAsIfEachWordWereAddedInTurn) {
  constexpr unsigned kKmer = 22;
  constexpr std::uint64_t kFlank = 10;
  test::Random random(1);
  const std::string text = test::random_text(random, 200'000);
  const auto packed = test::packed(text, symbols::Alphabet::kBases);
  const auto passage = [&](std::uint64_t begin, std::uint64_t end, bool follows_copy) {
    return Passage{
        {begin}, {end}, follows_copy, {packed.data() + begin / 4 - 6, {begin - 24}, end - begin + 48}};
  };
  Outline outline;
  outline.passages = {passage(1000, 1001, true), passage(5000, 150'003, false),
                      passage(160'000, 160'000, true)};

  // With every k-mer picked, the words do not fit at once.
  for (const unsigned sampling : {1U, 32U}) {
    const parse::KmerSampler sampler(kKmer, sampling);
    storage::MemoryBudget budget(64 * kMiB);
    // Both have just been thinned, and so have room for all the words.
    parse::KmerIndex index(budget, 4 * kMiB, 4);
    parse::KmerIndex model(budget, 4 * kMiB, 4);
    for (std::uint64_t i = 0; index.thinning() == 1; ++i) {
      for (parse::KmerIndex* one : {&index, &model})
        one->find_and_add(parse::KmerSampler::mix(i), {{i}, false});
    }
    EarlierWords words(sampler);
    words.find(outline);
    words.add_to(index);

    std::vector<std::uint64_t> hashes;
    const auto add = [&](parse::KmerSampler::Kmer kmer, std::uint64_t at) {
      hashes.push_back(kmer.hash);
      if (model.wants(kmer.hash)) model.find_and_add(kmer.hash, {{at}, kmer.flipped});
    };
    for (const Passage& in : outline.passages) {
      for (std::uint64_t at = in.around.start.value; at + kKmer <= in.around.end().value; ++at) {
        if ((sampler.picks(packed.data(), at) & 1) != 0) add(sampler.kmer_at(packed.data(), at), at);
      }
      const std::uint64_t at = in.begin.value - kFlank;
      if (in.follows_copy)
        add(parse::KmerSampler::word_at(packed.data(), static_cast<std::int64_t>(at), 2 * kFlank + 1), at);
    }
    ASSERT_GT(hashes.size(), 100'000 / sampling);
    for (const std::uint64_t hash : hashes) {
      ASSERT_TRUE(std::ranges::equal(index.find(hash), model.find(hash), [](const auto& a, const auto& b) {
        return a.position == b.position && a.flipped == b.flipped;
      }));
    }
  }
}

}  // namespace
}  // namespace slpack::archive
