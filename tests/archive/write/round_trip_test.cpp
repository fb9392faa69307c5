#include <fmt/format.h>
#include <rapidcheck.h>

#include "slpack/grammar.hpp"
#include "tests/support/api_fixture.hpp"
#include "tests/support/faulty_file_system.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;
using RoundTripTest = ApiTest;

TEST_F(RoundTripTest, OrdinaryFastaComesBackAndIsAboutAsSmallAsACleanFile) {
  std::uint64_t clean = 0;
  for (const auto& [name, text] : fasta_cases(random_text(random, 400'000))) {
    SCOPED_TRACE(name);
    const std::uint64_t size = round_trip({{"x.fa", text}});
    if (clean == 0) clean = size;
    // A lone unknown letter hides one literal, and a long run of them is nearly all a copy of itself.
    const bool hides = name == "n_runs" || name == "iupac_codes" || name == "all_at_once";
    EXPECT_GE(open().info().literals, 400'000);
    EXPECT_LE(open().info().literals, hides ? 400'300 : 400'000);
    // The length of each ragged line is information that the clean file does not have.
    EXPECT_LT(size, clean * (name == "ragged_lines" ? 108 : 105) / 100);
  }
  EXPECT_LT(clean, 100'600);
}

TEST_F(RoundTripTest, AnyMixOfFastaLikeTextsComesBack) {
  const auto piece =
      rc::gen::oneOf(rc::gen::element<std::string>(">", ">name 12\n", "\n", "\r\n", "\r", " ", ";", "NNNN",
                                                   "n", "-", "U", "acgt", "\xEF\xBB\xBF",
                                                   std::string(70, 'A') + "\n", random_text(random, 90)),
                     rc::gen::arbitrary<std::string>());
  const std::string start = record("first", random_text(random, 3000));
  EXPECT_TRUE(rc::check([&] {
    std::vector<NamedText> files(*rc::gen::inRange(1, 4));
    for (std::size_t i = 0; i < files.size(); ++i) {
      files[i] = {"f" + std::to_string(i), *rc::gen::arbitrary<bool>() ? start : ""};
      for (const std::string& text : *rc::gen::container<std::vector<std::string>>(piece))
        files[i].text += text;
    }
    pack(files);
    RC_ASSERT(unpack() == joined(files));
    RC_ASSERT(open().verify().samples == files.size());
  }));
}

TEST_F(RoundTripTest, FastaPlainAndEmptyFilesShareAnArchive) {
  const std::string bytes = random_bytes(random, 1'500'000);
  const std::vector<NamedText> files = {
      {"empty.fa", ""},
      {"a.bin", bytes},
      {"genome.fa", record("r", random_text(random, 2'100'000))},
      {"none.fa", ""},
      {"protein.faa", record("p", random_text(random, 900, "ACDEFGHIKLMNPQRSTVWY"))},
      {"b.bin", bytes.substr(77) + "tail"},
      {"last.fa", ""}};
  EXPECT_LT(round_trip(files), 1'500'000 + 525'000 + 5000);
  open().decompress({Destination::Kind::kFolder, folder.path("restored")});
  for (const auto& [name, text] : files) EXPECT_TRUE(folder.read("restored/" + name) == text) << name;
  EXPECT_TRUE(unpack({"b.bin", "none", "protein.faa"}) == files[5].text + files[4].text);
}

TEST_F(RoundTripTest, BestModelsLiteralsByTheirContextAndAppendsEitherWay) {
  // Each base is mostly the one four before it, which bytes taken alone do not show.
  const auto markov = [this](std::size_t size) {
    std::string bases = random_text(random, size);
    for (std::size_t i = 4; i < size; ++i) bases[i] = random() % 3 == 0 ? bases[i - 4] : bases[i];
    return record("r", bases);
  };
  const std::vector<NamedText> files = {
      {"a.fa", markov(600'001)}, {"b.fa", markov(70'000)}, {"c.fa", markov(600'002)}};
  const std::uint64_t plain = pack({files[0]}).output_bytes;
  options.best = true;
  EXPECT_LT(pack({files[0]}).output_bytes, plain * 95 / 100);
  append(folder.path("a.slp"), write({files[1]}));
  append(folder.path("a.slp"), write({files[2]}), options);
  EXPECT_TRUE(unpack() == joined(files));
}

TEST_F(RoundTripTest, FastaThatTurnsIntoJunkComesBack) {
  round_trip({{"x.fa", record("r", random_text(random, 300'000)) + random_bytes(random, 600'000)}});
  EXPECT_GE(open().info().bases, 300'000);
}

TEST_F(RoundTripTest, ManyShortRecordsCostLittleMoreThanTheirBases) {
  std::string text;
  for (int i = 0; i < 50'000; ++i) text += record("read" + std::to_string(i), random_text(random, 40));
  EXPECT_LT(round_trip({{"reads.fa", text}}), 50'000 * 10 * 102 / 100);
  EXPECT_EQ(open().info().records, 50'000);
}

TEST_F(RoundTripTest, ThousandsOfFilesComeFromAList) {
  const std::vector<NamedText> files = family(1500, 300, 1);
  std::string list;
  for (const std::string& path : write(files).files) list += path + "\n";
  compress({.list = folder.write("list", list)}, folder.path("a.slp"), options);
  open().decompress({Destination::Kind::kFolder, folder.path("restored")});
  for (const auto& [name, text] : files) ASSERT_EQ(folder.read("restored/" + name), text);
}

TEST_F(RoundTripTest, TheArchiveDoesNotDependOnThreadsCachesOrTheGrammar) {
  const std::vector<NamedText> files = family(8, 400'000, 400);
  options.settings.general.threads = 1;
  round_trip(files);
  const std::string expected = folder.read("a.slp");
  std::vector<std::uint64_t> rotations;
  for (const Tree tree : {Tree::kAvl, Tree::kTreap}) {
    for (const Schedule schedule : {Schedule::kSequential, Schedule::kDp, Schedule::kGrouped}) {
      options.settings.general.threads += 1;
      options.settings.cache.size = 32 * 1024;
      options.settings.grammar = {tree, schedule};
      const Stats stats = pack(files);
      EXPECT_TRUE(folder.read("a.slp") == expected);
      EXPECT_GT(stats.page_reads, 0);
      rotations.push_back(stats.rotations);
    }
  }
  EXPECT_GT(rotations[0], rotations[1]);
  EXPECT_GT(rotations[0], rotations[2]);
  EXPECT_EQ(rotations[3], 0);
}

TEST_F(RoundTripTest, TheReadsOfBatchesInEpochsAreCounted) {
  options.settings.general.memory = 256 * kMiB;
  const std::string genome = random_text(random, 700'000);
  std::vector<NamedText> files;
  const auto reads_with = [&](std::size_t count) {
    while (files.size() < count)
      files.push_back(
          {fmt::format("g{}.fa", files.size()), record("chromosome", mutated(random, genome, 100))});
    const Stats stats = pack(files);
    return stats.history_reads_spelled + stats.history_reads_resident + stats.history_reads_from_disk;
  };
  // The later genomes are all parsed in epochs, and need about as many reads as the earlier.
  const std::uint64_t of_half = reads_with(16);
  EXPECT_GT(reads_with(32), of_half * 3 / 2);
}

TEST_F(RoundTripTest, BatchesParsedSideBySideGiveOneArchiveOnAnyThreadsAndCaches) {
  // Long enough for epochs of two and three batches, with unknown letters, and with bytes between the
  // genomes.
  std::string genome = random_text(random, 700'000);
  std::vector<NamedText> files;
  for (int i = 0; i < 24; ++i) {
    genome = mutated(random, genome, 100);
    std::string bases = i % 3 == 0 ? reverse_complement(genome) : genome;
    bases.replace(random() % 600'000, 3000, 3000, 'N');
    files.push_back({fmt::format("g{}.fa", i), record("chromosome", bases)});
    if (i == 15) files.push_back({"notes", random_bytes(random, 5000)});
  }
  options.settings.general.memory = 256 * kMiB;
  options.settings.general.threads = 1;
  // The first genome, and under 30 bytes for each later variant.
  EXPECT_LT(round_trip(files), 700'000 / 4 + 5000 + 2400 * 30);
  const std::string expected = folder.read("a.slp");

  options.settings.general.threads = 64;
  pack(files);
  EXPECT_TRUE(folder.read("a.slp") == expected);

  options.settings.general.threads = 3;
  options.settings.budget.by_need = false;
  options.settings.cache.size = 16 * kKiB;
  const Stats stats = pack(files);
  EXPECT_TRUE(folder.read("a.slp") == expected);
  EXPECT_GT(stats.scratch_bytes_read, 0);
}

TEST_F(RoundTripTest, TheNodesLeftAliveAreTheRulesThatTheTextReaches) {
  options.method = "rytter";
  const Stats stats = pack(family(4, 3000, 20));
  std::string rules;
  export_grammar(folder.path("a.slp"), [&](std::string_view part) { rules += part; });
  EXPECT_GT(stats.nodes_reclaimed, 0);
  EXPECT_EQ(stats.nodes_created - stats.nodes_reclaimed, std::ranges::count(rules, '='));
}

TEST_F(RoundTripTest, NamesThatClashAreRefusedBeforeAnyWork) {
  FaultyFileSystem files;
  options.files = &files;
  EXPECT_THAT(error_of([&] {
                pack({{"one/x.fa", "1"}, {"two/x.fa", "2"}});
              }),
              HasSubstr("two/x.fa: shares the sample name 'x' with"));
  EXPECT_EQ(files.count(FaultyFileSystem::Operation::kRead), 0);
  EXPECT_THAT(folder.names(), testing::ElementsAre("in"));
}

TEST_F(RoundTripTest, AnInputIsNeverReplaced) {
  const Inputs inputs = write({{"x.fa", ">x\nACGT\n"}});
  EXPECT_THAT(error_of([&] { compress(inputs, inputs.files[0], options); }), HasSubstr("is an input"));
  pack({{"a.slp", "a sample with the archive's name"}});
  const Destination beside{Destination::Kind::kFolder, folder.path()};
  EXPECT_THAT(error_of([&] { open().decompress(beside); }), HasSubstr("is an input"));
}

TEST_F(RoundTripTest, AnInputThatChangesWhileItIsReadIsAnError) {
  const Inputs inputs = write({{"x.fa", record("r", random_text(random, 3'000'000))}});
  options.progress = [&](const Progress& /*progress*/) {
    std::ofstream(inputs.files[0], std::ios::app) << "A";
  };
  EXPECT_THAT(error_of([&] { compress(inputs, folder.path("a.slp"), options); }), HasSubstr("x.fa: changed"));
}

}  // namespace
}  // namespace slpack::test
