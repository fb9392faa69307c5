// Lower case, gaps and other letters: what they cost, and that every way of reading gives them back.

#include "slpack/grammar.hpp"
#include "tests/support/api_fixture.hpp"

namespace slpack::test {
namespace {

/// The other strand, as `extract -i` writes it.
std::string other_strand(std::string letters) {
  constexpr std::string_view kFrom = "ACGTRYKMacgtrykm";
  std::ranges::reverse(letters);
  for (char& letter : letters)
    letter = kFrom.find(letter) != std::string_view::npos ? "TGCAYRMKtgcayrmk"[kFrom.find(letter)] : letter;
  return letters;
}

class SideStreamsTest : public ApiTest {
 protected:
  /// Changes runs of `letters`, at about every `period`.
  template <typename Change>
  std::string dressed(std::string letters, std::size_t period, std::size_t longest, const Change& change) {
    for (std::size_t at = random() % period; at + longest < letters.size();
         at += 1 + random() % (2 * period)) {
      for (const std::size_t end = at + 1 + random() % longest; at < end; ++at)
        letters[at] = change(letters[at]);
    }
    return letters;
  }
  std::string masked(const std::string& letters) {
    return dressed(letters, 60, 100, [](char letter) { return static_cast<char>(letter | 0x20); });
  }
  std::string with_others(const std::string& letters) {
    return dressed(dressed(letters, 150, 1, [&](char) { return "RYKM-"[random() % 5]; }), 300, 40,
                   [](char) { return 'N'; });
  }
  /// Indels, and changes of case, so that runs move, split and vanish.
  std::string edited(std::string letters, int edits) {
    while (edits-- > 0) {
      const std::size_t at = random() % (letters.size() - 200);
      if (edits % 3 == 0) letters.erase(at, 1 + random() % 150);
      if (edits % 3 == 1) letters.insert(at, letters.substr(at, 1 + random() % 9));
      for (std::size_t i = 0; edits % 3 == 2 && i < 20; ++i)
        letters[at + i] = letters[at + i] == '-' ? '-' : static_cast<char>(letters[at + i] ^ 0x20);
    }
    return letters;
  }
  std::uint64_t part(const std::string& name, const std::string& archive = "a.slp") {
    for (const auto& [key, bytes] : open(archive).info().parts) {
      if (key == name) return bytes;
    }
    return 0;
  }
  void expect_regions(const std::string& name, const std::string& letters,
                      const std::string& archive = "a.slp") {
    const Archive opened = open(archive);
    for (int i = 0; i < 30; ++i) {
      Region region = opened.find_region(name);
      region.begin = random() % letters.size();
      region.end = std::min<std::uint64_t>(letters.size(), region.begin + random() % 3000);
      ASSERT_EQ(opened.read(region), letters.substr(region.begin, region.end - region.begin)) << name;
    }
  }
};

TEST_F(SideStreamsTest, ARelativePaysOnlyForHowItsRunsDifferOnEitherStrand) {
  const std::string first = masked(with_others(random_text(random, 1'200'000)));
  const std::vector<std::string> relatives = {edited(first, 90), other_strand(edited(first, 90))};
  pack({{"0.fa", record("r0", first)}}, "first.slp");
  const std::vector<NamedText> later = {{"1.fa", record("r1", relatives[0])},
                                        {"2.fa", record("r2", relatives[1])}};
  pack(later, "later.slp");
  merge({folder.path("first.slp"), folder.path("later.slp")}, folder.path("merged.slp"), options);
  append(folder.write("appended.slp", folder.read("first.slp")), write(later), options);
  pack({{"0.fa", record("r0", first)}, later[0], later[1]});
  for (const char* archive : {"a.slp", "merged.slp", "appended.slp"}) {
    SCOPED_TRACE(archive);
    EXPECT_TRUE(unpack({}, archive) == record("r0", first) + joined(later));
    for (const char* table : {"lower_case", "other_letters"})
      EXPECT_LT(part(table, archive), part(table, "first.slp") + 1500) << table;
    expect_regions("r1", relatives[0], archive);
    expect_regions("r2", relatives[1], archive);
  }
}

TEST_F(SideStreamsTest, ContigsInAnyOrderCopyTheirMasksFromManyPages) {
  const std::string first = masked(random_text(random, 12'000'000 / kStride));
  std::string contigs;
  for (int i = 0; i < 300; ++i) {
    const std::string contig = first.substr(random() % (first.size() - 9000), 200 + random() % 8000);
    contigs += record("c" + std::to_string(i), i % 2 == 0 ? contig : other_strand(contig));
  }
  pack({{"0.fa", record("r", first)}});
  const std::uint64_t alone = part("lower_case");
  round_trip({{"0.fa", record("r", first)}, {"1.fa", contigs}});
  // Spelled out, their 11,000 runs would take 20,000 bytes.
  EXPECT_LT(part("lower_case"), alone + 6000);
}

TEST_F(SideStreamsTest, RunsThatNothingPredictsCostTheirEntropy) {
  const std::string letters = masked(random_text(random, 1'000'000));
  round_trip({{"0.fa", record("r", letters)}});
  // A gap is one of 120 and a length one of 100, which is 13.6 bits for every 111 letters.
  EXPECT_LT(part("lower_case"), 1.08 * 13.6 / 8 * static_cast<double>(letters.size()) / 111);
}

TEST_F(SideStreamsTest, TheGapsOfAnAlignmentArePredictedByColumn) {
  const std::string row = dressed(random_text(random, 3000), 5, 8, [](char) { return '-'; });
  std::vector<NamedText> files = {{"0.fa", ""}, {"1.fa", ">empty\n"}};
  std::string last;
  for (int i = 0; i < 400; ++i) {
    last = row;
    const std::size_t lead = random() % 30;
    last.replace(0, lead, lead, '.').replace(2990, 10, 10, '.')[100 + random() % 2000] = 'A';
    files[i % 2].text += record("r" + std::to_string(i), last);
  }
  for (const bool best : {false, true}) {
    options.best = best;
    round_trip(files);
    // There are 120,000 runs.
    EXPECT_LT(part("other_letters"), 12'000);
    expect_regions("r399", last);
    pack({files[0]}, "0.slp");
    pack({files[1]}, "1.slp");
    merge({folder.path("0.slp"), folder.path("1.slp")}, folder.path("merged.slp"), options);
    append(folder.path("0.slp"), write({files[1]}), options);
    for (const char* archive : {"merged.slp", "0.slp"}) {
      EXPECT_TRUE(unpack({}, archive) == joined(files));
      EXPECT_LT(part("other_letters", archive), 12'000);
    }
  }
}

TEST_F(SideStreamsTest, WhatLiesHiddenUnderNIsNeverShown) {
  const std::string genome = random_text(random, 20'000);
  std::string second = genome;
  second.replace(5000, 3000, 3000, 'N')[12'010] = 'R';
  round_trip({{"0.fa", record("a", genome)}, {"1.fa", record("b", second)}});
  EXPECT_EQ(open().info().copies, 1);
  const auto hits = [&](std::size_t at, unsigned mismatches) {
    return open().search({.patterns = {genome.substr(at, 30)}, .mismatches = mismatches});
  };
  for (const std::size_t at : {4971, 6000, 7999, 12'000}) EXPECT_EQ(hits(at, 0), 1) << at;
  for (const std::size_t at : {4970, 8000, 12'011}) EXPECT_EQ(hits(at, 0), 2) << at;
  EXPECT_EQ(hits(4971, 1), 2);
  EXPECT_EQ(hits(4972, 1), 1);
  EXPECT_EQ(hits(12'000, 1), 2);
  EXPECT_EQ(grammar_stats(folder.path("a.slp")).length, 2 * genome.size() - 3001);
  balance_grammar(folder.path("a.slp"), folder.path("b.slp"));
  EXPECT_EQ(unpack({"1"}, "b.slp"), record("b", second));
}

TEST_F(SideStreamsTest, AnyMixOfRunsComesBack) {
  for (int round = 0; round < 40 / kStride; ++round) {
    options.best = round % 2 == 0;
    std::vector<std::string> genomes = {masked(with_others(repetitive_genome(random, 6000)))};
    std::vector<NamedText> files(3);
    for (int i = 0; i < 24; ++i) {
      const std::string next = edited(genomes[random() % genomes.size()], static_cast<int>(random() % 9));
      genomes.push_back(i % 3 == 0 ? other_strand(next) : i % 5 == 0 ? with_others(next) : next);
      files[i / 8] = {std::to_string(i / 8) + ".fa",
                      files[i / 8].text + record("r" + std::to_string(i), genomes.back())};
    }
    round_trip(files);
  }
}

}  // namespace
}  // namespace slpack::test
