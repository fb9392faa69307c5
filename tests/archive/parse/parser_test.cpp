#include <gtest/gtest.h>

#include <deque>

#include "archive/parse/base_parser.hpp"
#include "archive/parse/byte_parser.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/packing.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::parse {
namespace {

using symbols::Alphabet;

struct Parsed {
  std::vector<Copy> copies;
  std::uint64_t literals = 0;
  std::uint64_t thinning = 0;
};

struct Conditions {
  std::size_t block_size = 50'000;
  Settings::Parser settings = {};
  std::uint64_t index_bytes = 4 * kMiB;
  /// With none, each block is parsed alone.
  unsigned in_epoch = 0;
  std::uint64_t spelled_bytes = 40 * kKiB;
};

/// A block of a text, in which an N is a hidden base.
struct Part {
  Part(const std::string& whole, std::size_t at, std::size_t size, Alphabet alphabet)
      : letters(whole.substr(at, size)), mask(letters.size(), 'A') {
    for (std::size_t i = 0; i < letters.size() && alphabet == Alphabet::kBases; ++i) {
      if (letters[i] == 'N') std::tie(letters[i], mask[i]) = std::pair('A', 'T');
    }
    packed_mask = test::packed(mask, Alphabet::kBases);
    buffer = test::packed(letters, alphabet);
    block = {buffer.data(), {at}, letters.size()};
    hidden = {mask.find('T') != std::string::npos ? packed_mask.data() : nullptr, buffer.data()};
  }

  /// Writes the filled bases into `text`, and checks every copy against it.
  void check(std::string& text, Alphabet alphabet, Parsed& parsed) {
    if (alphabet == Alphabet::kBases) {
      const std::string filled = test::unpacked_bases(buffer.data(), letters.size());
      for (std::size_t i = 0; i < letters.size(); ++i) letters[i] = mask[i] == 'T' ? filled[i] : letters[i];
      EXPECT_TRUE(letters == filled) << "a known base changed";
      text.replace(block.start.value, letters.size(), letters);
    }
    TextPosition covered = block.start;
    for (const Copy& copy : copies) {
      EXPECT_TRUE(copy.length != 0 && copy.target >= covered && copy.end() <= block.end() && copy.is_valid());
      const std::string source = text.substr(copy.source().value, copy.length);
      EXPECT_EQ(text.substr(copy.target.value, copy.length),
                copy.reversed() ? test::reverse_complement(source) : source);
      covered = copy.end();
      parsed.literals -= copy.length;
      parsed.copies.push_back(copy);
    }
  }

  std::string letters;
  std::string mask;
  symbols::PackedBuffer packed_mask;
  symbols::PackedBuffer buffer;
  symbols::Block block;
  symbols::HiddenBases hidden;
  std::vector<Copy> copies;
};

/// Takes each step for all the parts before the next, and the parallel ones from the last part to the first.
void parse_epoch(std::deque<BaseParser>& parsers, Epoch& epoch, std::span<Part> parts) {
  const auto size = static_cast<unsigned>(parts.size());
  for (unsigned i = 0; i < size; ++i) {
    ASSERT_EQ(epoch.add(parts[i].block), i);
    parsers[i].trend() = {};
  }
  for (unsigned i = size; i-- > 0;) parsers[i].draft(epoch, i, parts[i].block, parts[i].hidden);
  for (unsigned i = 0; i < size; ++i) epoch.link(i);
  for (unsigned i = size; i-- > 0;) parsers[i].revise(epoch, i, parts[i].copies);
}

/// Parses through a grammar with caches of a few pages, and checks every copy against the plain text.
Parsed parse_checked(std::string text, Alphabet alphabet, const Conditions& given = {}) {
  const test::TempFolder folder;
  storage::MemoryBudget budget(64 * kMiB);
  storage::Workspace workspace{storage::real_file_system(), budget, folder.path()};
  grammar::Store store(workspace, {{32 * kKiB}, {32 * kKiB}});
  grammar::History history(store, alphabet);
  KmerIndex index(budget, given.index_bytes, given.settings.candidates);
  storage::PageSet spelled(workspace.pool, {SpelledReader::kPageBytes, given.spelled_bytes});
  Epoch epoch(budget, history, index, {given.in_epoch, given.block_size, 4096});
  const bool best = given.settings.sampling < 4;
  BaseParser bases(store, history, spelled, index, given.settings, best);
  std::deque<BaseParser> drafters;
  while (drafters.size() < given.in_epoch)
    drafters.emplace_back(store, epoch.snapshot(), spelled, index, given.settings, best);
  ByteParser bytes(history, index);
  BlockParser& parser = alphabet == Alphabet::kBases ? static_cast<BlockParser&>(bases) : bytes;

  Parsed parsed{.literals = text.size()};
  for (std::size_t at = 0; at < text.size(); epoch.close()) {
    std::vector<Part> parts;
    parts.reserve(given.in_epoch + 1);
    for (; at < text.size() && parts.size() < std::max(given.in_epoch, 1U); at += given.block_size) {
      parts.emplace_back(text, at, given.block_size, alphabet);
    }
    if (given.in_epoch == 0) {
      parser.parse(parts[0].block, parts[0].hidden, parts[0].copies);
    } else {
      parse_epoch(drafters, epoch, parts);
    }
    for (Part& part : parts) {
      part.check(text, alphabet, parsed);
      history.append_block(part.block, part.copies);
    }
  }
  parsed.thinning = index.thinning();
  return parsed;
}

TEST(BaseParser, EveryCopyIsTrueWhateverTheBlocksAndSettings) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    test::Random random(seed);
    const Settings::Parser settings{16 + 2 * (seed % 9), 1U << seed % 6, 1 + seed % 8, 1 + seed % 5};
    const std::string text = test::repetitive_genome(random, 40'000);
    EXPECT_LT(
        parse_checked(text, Alphabet::kBases,
                      {500 + random() % (seed % 3 == 0 ? 20'000 : 3000), settings, 4 * kMiB, seed % 3 * 3})
            .literals,
        text.size() * 3 / 4);
  }
}

/// Puts runs of N, of every order of length, over a text.
std::string with_unknown(test::Random& random, std::string text, int runs, unsigned length_bits) {
  while (runs-- > 0) {
    const std::size_t at = random() % text.size();
    const std::size_t count =
        std::min<std::size_t>(1 + random() % (1U << random() % length_bits), text.size() - at);
    text.replace(at, count, count, 'N');
  }
  return text;
}

TEST(BaseParser, EveryCopyIsTrueOnceTheHiddenBasesAreFilled) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    test::Random random(seed);
    std::string text = test::repetitive_genome(random, 3000);
    // Matches that overlap their sources, with periods short and long, and runs of A like the unfilled bases.
    while (text.size() < 12'000) {
      const std::string unit =
          test::random_text(random, 1 + random() % (2U << random() % 9), seed % 2 == 0 ? "ACGT" : "AAAAAC");
      for (auto times = 2 + random() % 6; times != 0; --times)
        text += test::mutated(random, unit + "A", unit.size() > 30 ? 1 : 0);
    }
    const Settings::Parser settings{16, 1U << seed % 4};
    EXPECT_LT(
        parse_checked(with_unknown(random, text, 200, 8), Alphabet::kBases,
                      {500 + random() % (seed % 3 == 0 ? 20'000 : 3000), settings, 4 * kMiB, seed % 3 * 3})
            .literals,
        text.size() * 3 / 4);
  }
}

TEST(BaseParser, ACopyRunsOnUnderUnknownLettersOnEitherStrand) {
  test::Random random(1);
  const std::string genome = test::random_text(random, 50'000);
  for (const std::string& second : {genome, test::reverse_complement(genome)}) {
    EXPECT_EQ(parse_checked(genome + with_unknown(random, second, 100, 11), Alphabet::kBases).copies.size(),
              1);
  }
  EXPECT_LT(
      parse_checked(std::string(120'000, 'N') + genome + std::string(5000, 'N'), Alphabet::kBases).literals,
      genome.size() + 20);
}

TEST(BaseParser, FindsTheRelativeThatSharesAVariant) {
  test::Random random(1);
  std::vector<std::string> genomes = {test::random_text(random, 5000)};
  while (genomes.size() < 100)
    genomes.push_back(test::mutated(random, genomes[random() % genomes.size()], 1));
  std::string text;
  for (const std::string& genome : genomes) text += genome;
  const std::size_t before = parse_checked(text, Alphabet::kBases, {text.size()}).copies.size();
  std::shuffle(genomes.begin(), genomes.end(), random);
  for (const std::string& genome : genomes)
    text += random() % 2 == 0 ? genome : test::reverse_complement(genome);
  // Each is there already, so one copy would do.
  EXPECT_LT(parse_checked(text, Alphabet::kBases, {text.size()}).copies.size() - before, 150);
}

TEST(BaseParser, FollowsADiagonalThroughMutationsOnEitherStrand) {
  test::Random random(1);
  const std::string genome = test::random_text(random, 100'000);
  const std::string variant = test::mutated(random, genome, 500);
  for (const std::string& second : {variant, test::reverse_complement(variant)}) {
    const Parsed parsed = parse_checked(genome + second, Alphabet::kBases);
    EXPECT_LT(parsed.literals, genome.size() + 1000);
    EXPECT_LT(parsed.copies.size(), 520);
  }
}

TEST(BaseParser, ABetterSourceSwallowsTheCopiesBeforeIt) {
  test::Random random(2);
  const std::string first = test::random_text(random, 20'000);
  const std::string second = test::mutated(random, first, 10);
  const std::string text = first + second + test::random_text(random, 500) + second;
  const Parsed parsed = parse_checked(text, Alphabet::kBases, {text.size(), {.sampling = 2}});
  EXPECT_GE(parsed.copies.back().length, second.size());
}

TEST(BaseParser, ATandemRepeatTakesCopiesThatDouble) {
  test::Random random(3);
  const std::string unit = test::random_text(random, 171);
  std::string text;
  while (text.size() < 100'000) text += unit;
  EXPECT_EQ(parse_checked(text, Alphabet::kBases, {text.size()}).copies.size(), 10);
}

TEST(BaseParser, AThinnedIndexStillReachesTheStartOfTheText) {
  test::Random random(4);
  const std::string genome = test::random_text(random, 400'000);
  const Parsed parsed =
      parse_checked(genome + genome.substr(0, 30'000), Alphabet::kBases, {.index_bytes = 16 * kKiB});
  EXPECT_GE(parsed.thinning, 8);
  EXPECT_EQ(parsed.literals, genome.size());
}

TEST(Epoch, FindsASourceInTheBlockJustBeforeAsWellAsParsingAloneDoes) {
  test::Random random(5);
  std::string genome = test::random_text(random, 20'000);
  std::string text;
  // Each genome descends from the last, and the blocks do not end where the genomes do.
  for (int generation = 0; generation < 24; ++generation) {
    text += generation % 5 == 4 ? test::reverse_complement(genome) : genome;
    genome = test::mutated(random, genome, 20);
  }
  const Parsed alone = parse_checked(text, Alphabet::kBases, {15'000});
  const Parsed together = parse_checked(text, Alphabet::kBases, {.block_size = 15'000, .in_epoch = 8});
  EXPECT_LT(alone.literals, 23'000);
  EXPECT_LT(together.literals, alone.literals + 200);
  EXPECT_LT(together.copies.size(), alone.copies.size() * 11 / 10);
}

TEST(Epoch, DoesNotIndexWhatOnlyRepeatsAnEarlierBlock) {
  test::Random random(6);
  const std::string genome = test::random_text(random, 30'000);
  const Conditions crowded{.block_size = genome.size(), .index_bytes = 16 * kKiB, .in_epoch = 4};
  // The index is thinned as the epoch after the one that filled it ends.
  EXPECT_EQ(parse_checked(genome + genome + genome + genome + genome, Alphabet::kBases, crowded).thinning, 1);
  EXPECT_GT(parse_checked(test::random_text(random, 5 * genome.size()), Alphabet::kBases, crowded).thinning,
            1);
}

TEST(Epoch, TheCopiesDoNotDependOnWhatIsSpelled) {
  test::Random random(7);
  const std::string text = with_unknown(random, test::repetitive_genome(random, 300'000), 300, 9);
  const auto copies_with = [&](std::uint64_t bytes) {
    return parse_checked(text, Alphabet::kBases,
                         {.block_size = 20'000, .in_epoch = 3, .spelled_bytes = bytes})
        .copies;
  };
  EXPECT_TRUE(copies_with(4 * kKiB) == copies_with(20 * kKiB));
  EXPECT_TRUE(copies_with(4 * kKiB) == copies_with(kMiB));
}

TEST(KmerIndex, AThinnedTableRefusesOtherHashesAlsoAsPositionsWiden) {
  storage::MemoryBudget budget(64 * kMiB);
  KmerIndex index(budget, 64 * kKiB, 4);
  const auto position_of = [](std::uint64_t word) { return TextPosition{word << 17}; };
  constexpr std::uint64_t kWords = 100'000;
  for (std::uint64_t i = 0; i < kWords; ++i) {
    if (index.wants(KmerSampler::mix(i)))
      index.find_and_add(KmerSampler::mix(i), {position_of(i), i % 2 == 0});
  }
  std::uint64_t found = 0;
  std::uint64_t false_sites = 0;
  for (std::uint64_t i = 0; i < 4 * kWords; ++i) {
    for (const auto& [position, flipped] : index.find(KmerSampler::mix(i))) {
      ++(position == position_of(i) && flipped == (i % 2 == 0) ? found : false_sites);
    }
  }
  EXPECT_GE(index.thinning(), 16);
  EXPECT_GT(found, kWords / index.thinning() * 8 / 10);
  EXPECT_LT(false_sites, 5);
}

TEST(KmerSampler, PicksItsShareAndTheSameOnBothStrands) {
  test::Random random(5);
  const std::string text = test::random_text(random, 64'000);
  const auto forward = test::packed(text, Alphabet::kBases);
  const auto backward = test::packed(test::reverse_complement(text), Alphabet::kBases);
  for (const unsigned sampling : {1, 2, 32, 128}) {
    const KmerSampler sampler(16 + 2 * (sampling % 7), sampling);
    const std::size_t last = text.size() - sampler.k();
    double picked = 0;
    for (std::size_t at = 0; at <= last; ++at) {
      const std::uint64_t is_picked = sampler.picks(forward.data(), at / 32 * 32) >> (2 * (at % 32)) & 1;
      ASSERT_EQ(is_picked, sampler.picks(backward.data(), last - at) & 1);
      ASSERT_EQ(sampler.kmer_at(forward.data(), at).hash, sampler.kmer_at(backward.data(), last - at).hash);
      picked += static_cast<double>(is_picked);
    }
    EXPECT_NEAR(picked * sampling / static_cast<double>(last), 1, 0.15);
  }
}

TEST(KmerIndex, KeepsPositionsPastThirtyTwoBitsAsItGrows) {
  storage::MemoryBudget budget(64 * kMiB);
  KmerIndex index(budget, 2 * kMiB, 4);
  constexpr std::uint64_t kFar = std::uint64_t{1} << 40;
  for (std::uint64_t i = 0; i < 20'000; ++i)
    index.find_and_add(KmerSampler::mix(i), {{kFar + i}, i % 2 == 0});
  std::uint64_t found = 0;
  for (std::uint64_t i = 0; i < 20'000; ++i) {
    for (const auto& [position, flipped] : index.find_and_add(KmerSampler::mix(i), {{0}, false})) {
      if (position.value == kFar + i && flipped == (i % 2 == 0)) ++found;
    }
  }
  EXPECT_GT(found, 19'500);
}

TEST(ByteParser, TakesFarRepeatsAndLongRuns) {
  test::Random random(6);
  const std::string bytes = test::random_bytes(random, 400'000);
  const std::string text = bytes + bytes.substr(1000, 300) + "x" + bytes.substr(1301, 5000);
  EXPECT_LE(parse_checked(text, Alphabet::kBytes).literals, bytes.size() + 1);
  EXPECT_LT(parse_checked(std::string(300'000, '\0'), Alphabet::kBytes).literals, 1000);
}

}  // namespace
}  // namespace slpack::parse
