#include "slpack/grammar.hpp"

#include <bit>

#include "slpack/generate.hpp"
#include "tests/support/api_fixture.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

enum class Balancing { kNone, kHeavy, kLongest };

/// Every method, with and without balancing, against the plain text.
class EveryMethodTest : public ApiTest,
                        public testing::WithParamInterface<std::tuple<std::string, Balancing>> {
 protected:
  void make(const std::vector<NamedText>& files) {
    const auto& [method, balancing] = GetParam();
    options.method = method;
    pack(files, balancing == Balancing::kNone ? "a.slp" : "first.slp");
    if (balancing == Balancing::kNone) return;
    balance_grammar(folder.path("first.slp"), folder.path("a.slp"),
                    balancing == Balancing::kHeavy ? Paths::kHeavy : Paths::kLongest, options);
  }
};

TEST_P(EveryMethodTest, GivesBackAnyText) {
  for (const std::size_t size : {0, 1, 2, 3, 7, 60, 500, 4000, 9000}) {
    const std::string text = awkward_text(random, size);
    make({{"x", text}});
    ASSERT_TRUE(unpack() == text) << text;
    const GrammarStats stats = grammar_stats(folder.path("a.slp"));
    EXPECT_EQ(stats.length, size);
    if (std::get<1>(GetParam()) == Balancing::kHeavy) {
      EXPECT_LE(stats.height, 4 * std::bit_width(size));
    }
  }
}

TEST_P(EveryMethodTest, ServesRegionsSearchAppendAndMerge) {
  const std::string genome = repetitive_genome(random, 6000) + "GATTACAGATTACCAGT";
  const std::string notes = awkward_text(random, 700) + "needle";
  const std::vector<NamedText> files = {
      {"x.fa", record("one", genome) + record("two", "nnACGU" + reverse_complement(genome))},
      {"notes", notes}};
  make(files);
  const std::vector<NamedText> more = {
      {"y.fa", record("three", mutated(random, genome.substr(0, 5000), 3) + genome.substr(5000))},
      {"again", notes}};
  pack(more, "more.slp");
  merge({folder.path("more.slp"), folder.path("a.slp")}, folder.path("merged.slp"), options);
  EXPECT_TRUE(unpack({}, "merged.slp") == joined(more) + joined(files));
  EXPECT_LT(append(folder.path("a.slp"), write(more), options).output_bytes, 1000);

  EXPECT_TRUE(unpack() == joined(files) + joined(more));
  const Archive archive = open();
  EXPECT_EQ(archive.verify().samples, 4);
  EXPECT_EQ(archive.read(archive.find_region("two:7-"), true), genome);
  EXPECT_EQ(archive.search({.patterns = {"GATTACAGATTACCAGT"}}), 3);
  EXPECT_EQ(archive.search({.patterns = {"needle"}}), 2);
  EXPECT_EQ(grammar_stats(folder.path("a.slp")).length, archive.info().bases - 2 + 2 * notes.size());
}

INSTANTIATE_TEST_SUITE_P(Methods, EveryMethodTest,
                         testing::Combine(testing::ValuesIn(method_names()),
                                          testing::Values(Balancing::kNone, Balancing::kHeavy,
                                                          Balancing::kLongest)));

class GrammarTest : public ApiTest {
 protected:
  Stats import(const std::string& rules) {
    return import_grammar(folder.write("rules.txt", rules), folder.path("a.slp"), options);
  }
  std::string exported() {
    std::string text;
    export_grammar(folder.path("a.slp"), [&](std::string_view part) { text += part; });
    return text;
  }
};

TEST_F(GrammarTest, LoadingCopiesCanBeCancelledWhileItMakesTheRules) {
  struct Cancelled {};
  pack({{"x.fa", record("one", repetitive_genome(random, 200'000))}});
  options.progress = [](const Progress& progress) {
    if (progress.unit == Progress::Unit::kSteps) throw Cancelled();
  };
  EXPECT_THROW(grammar_stats(folder.path("a.slp"), options), Cancelled);
}

TEST_F(GrammarTest, RulesTakeNoMoreBitsThanThePapersBound) {
  options.method = "rytter";
  for (const std::size_t size : {1000, 120'000}) {
    const Stats stats = pack({{"x", random_text(random, size)}});
    const std::uint64_t bits = 2 * stats.rules + 1 + (stats.rules + 1) * std::bit_width(4 + stats.rules - 1);
    EXPECT_LE(stats.output_bytes, bits / 8 + 200);
  }
}

TEST_F(GrammarTest, ExportAndImportKeepTheExactRules) {
  options.method = "recompression";
  const std::string text = awkward_text(random, 3000) + random_bytes(random, 600) + "''\\\\\\\\ #";
  pack({{"x", text}});
  const std::string rules = exported();
  EXPECT_THAT(rules, HasSubstr(" ^ "));
  import(rules);
  EXPECT_TRUE(unpack() == text);
  EXPECT_EQ(exported(), rules);
}

TEST_F(GrammarTest, ImportTakesAnyOrderAndRefusesNonsense) {
  import("\xEF\xBB\xBF# a note\r\nB -> A ^ 2\r\n\r\nA = 'a' '#' '\\x21'  # more\r\nS = B 'c' A");
  EXPECT_EQ(unpack(), "a#!a#!ca#!");
  const auto refusal = [&](const std::string& rules) { return error_of([&] { import(rules); }); };
  EXPECT_THAT(refusal("A = 'a' B\nB = A 'b'\n"), HasSubstr("rules.txt: line 1: rule A is part of a cycle"));
  EXPECT_THAT(refusal("A = A A\nS = 'a'\n"), HasSubstr("cycle"));
  EXPECT_THAT(refusal("A = 'a' 'b'\nS = A Z\n"), HasSubstr("line 2: rule Z is undefined"));
  EXPECT_THAT(refusal("A = 'a' ^ 4611686018427387904\nS = A A\n"),
              HasSubstr("line 2: rule S has a length that overflows"));
  EXPECT_THAT(refusal("A = 'a' 'b'\nS = A ^ 9223372036854775809\n"), HasSubstr("overflows"));
  EXPECT_THAT(refusal("A = 'a'\nA = 'b'\n"), HasSubstr("line 2: the rule is defined on line 1"));
  EXPECT_THAT(refusal("A = 'ab'\n"), HasSubstr("one byte"));
}

TEST_F(GrammarTest, AMillionRulesDeepIsStoredReadSearchedAndBalanced) {
  constexpr int kDepth = 1'000'000;
  std::string rules = "X0 = 'c' 'd'\n";
  for (int i = 1; i < kDepth; ++i) {
    const std::string below = "X" + std::to_string(i - 1);
    rules += "X" + std::to_string(i) + (i % 2 == 0 ? " = " + below + " 'b'\n" : " = 'a' " + below + "\n");
  }
  options.settings.general.memory = 64 << 20;
  EXPECT_EQ(import(rules).height, kDepth);
  const std::string text = std::string(kDepth / 2, 'a') + "cd" + std::string(kDepth / 2 - 1, 'b');
  EXPECT_TRUE(unpack() == text);
  EXPECT_EQ(open().search({.patterns = {"acdb"}}), 1);
  const Stats balanced = balance_grammar(folder.path("a.slp"), folder.path("b.slp"), Paths::kHeavy, options);
  EXPECT_LE(balanced.height, 3 * std::bit_width(text.size()));
  EXPECT_TRUE(unpack({}, "b.slp") == text);
}

TEST_F(GrammarTest, AWordTooLongToSpellIsStillReadAndVerified) {
  EXPECT_EQ(generate_archive({"fibonacci", 80}, folder.path("a.slp"), options).rules, 78);
  const Archive archive = open();
  EXPECT_EQ(archive.info().input_bytes, 23'416'728'348'467'685);
  EXPECT_EQ(archive.read(archive.find_region("fibonacci80:23416728348467678-")), "abaababa");
  EXPECT_NO_THROW(archive.verify());
}

TEST_F(GrammarTest, AMethodThatNeedsMoreMemorySaysHowMuch) {
  options.method = "repair";
  options.settings.general.memory = 64 << 20;
  const std::vector<NamedText> files = {{"big", std::string(1'200'000, 'a')}};
  EXPECT_THAT(error_of([&] { pack(files); }),
              HasSubstr("big: for 1200000 letters, repair needs --memory 67M, and has 64M; sampled, lca"));
  options.settings.general.memory = 67 << 20;
  round_trip(files);
}

TEST_F(GrammarTest, DrawingsEscapeEveryByteAndSayWhereTheyAreCut) {
  import("S = '<' '&' '\"' '\\x5C' '%' '{' '\\x00' '\\xFF'\n");
  const auto draw = [&](DrawRequest request) { return draw_grammar(folder.path("a.slp"), request); };
  EXPECT_THAT(draw({DrawRequest::Format::kSvg}),
              testing::AllOf(HasSubstr(">&#60;<"), HasSubstr(">&#38;<"), HasSubstr(">&#92;xFF<")));
  EXPECT_THAT(draw({DrawRequest::Format::kTikz}),
              testing::AllOf(HasSubstr("{\\symbol{37}}"), HasSubstr("{\\symbol{92}x00}")));
  EXPECT_THAT(draw({DrawRequest::Format::kDot}),
              testing::AllOf(HasSubstr(R"(label="\"")"), HasSubstr(R"(label="\\")"), HasSubstr("&amp;")));
  EXPECT_THAT(draw({}), testing::Not(HasSubstr("cut at")));
  generate_archive({"fibonacci", 50}, folder.path("a.slp"), options);
  EXPECT_THAT(draw({}), HasSubstr("The tree has height 48, and is cut at depth 8."));
}

}  // namespace
}  // namespace slpack::test
