#include "tests/archive/search/fixture.hpp"

namespace slpack::test {
namespace {

TEST_F(SearchTest, AgreesWithANaiveScan) {
  for (unsigned round = 0; round < 36; ++round) {
    if (round % 6 == 0) make_archive(12'000, round % 12 == 0);
    SearchRequest request{.mismatches = round % 4 == 0 ? 0 : round % 3, .forward_only = round % 5 == 0};
    for (unsigned i = 0; i <= round % 4; ++i) {
      request.patterns.push_back(
          pattern_from_the_text(4 + 2 * request.mismatches + random() % (i == 1 ? 90 : 12)));
    }
    if (round % 7 == 0) request.max_hits = 1 + random() % 5;
    SCOPED_TRACE(round);
    expect_naive_answer(request);
  }
  EXPECT_GT(all_hits, 1000);
}

TEST_F(SearchTest, EveryOptionAgreesWithANaiveScanOnEveryKindOfArchive) {
  for (unsigned round = 0; round < 120 / kStride; ++round) {
    if (round % 10 == 0) make_archive(1500, round % 20 == 0, static_cast<Making>(round / 10 % 3));
    SCOPED_TRACE(round);
    expect_naive_answer(random_request());
  }
  EXPECT_GT(all_hits, 300);
}

TEST_F(SearchTest, CodesInTheGenomeMatchAsInANaiveScan) {
  more_codes = 16;
  for (unsigned round = 0; round < 60 / kStride; ++round) {
    if (round % 10 == 0) make_archive(1000, round % 30 == 0, static_cast<Making>(round / 10 % 3));
    SCOPED_TRACE(round);
    SearchRequest request = random_request();
    if (request.literal) request.patterns = {pattern_from_the_text(14 + random() % 90)};
    request.literal = false;
    request.ambiguous = true;
    expect_naive_answer(request);
  }
  EXPECT_GT(all_hits, 100);
}

TEST_F(SearchTest, ASiteMayBeHalfNButNoMore) {
  const std::string pattern = random_text(random, 200);
  const std::string run(5000, 'N');
  entries = {{"x", "head", pattern.substr(0, 100) + run},
             {"x", "tail", run + pattern.substr(100)},
             {"x", "less", run + pattern.substr(101) + "-" + pattern.substr(0, 99) + run},
             {"x", "edited",
              run + std::string(pattern).erase(170, 1).erase(130, 1).substr(98) + "-" +
                  std::string(pattern).erase(70, 1).erase(30, 1).substr(0, 102) + run}};
  std::string file;
  for (const Entry& entry : entries) file += record(entry.name, entry.letters);
  pack({{"x.fa", file}});
  expect_naive_answer({.patterns = {pattern}, .ambiguous = true});
  EXPECT_EQ(all_hits, 2);
  for (const unsigned edits : {2, 9})
    expect_naive_answer({.patterns = {pattern}, .edits = edits, .ambiguous = true});
  EXPECT_GE(all_hits, 10);
}

TEST_F(SearchTest, EveryOptionAgreesWithANaiveScanOnFormat1) {
  for (const std::string name : {"appended.slp", "merged.slp", "repair.slp"}) {
    take_golden(name);
    for (int round = 0; round < 9 / kStride; ++round) {
      SCOPED_TRACE(name + std::to_string(round));
      SearchRequest request = random_request();
      request.ambiguous = !request.literal && round % 2 == 0;
      if (request.samples.empty()) request.samples = {entries.front().sample, entries.back().sample};
      expect_naive_answer(request);
    }
  }
  EXPECT_GT(all_hits, 10);
}

TEST_F(SearchTest, TablesCountEachSampleOrRecordWithZeros) {
  pack({{"x.fa", ">a\nGGATCCTTAAA\n>none\n>b\nTTAAA\n"},
        {"bytes", "ttaaa"},
        {"empty.fa", ""},
        {"z.fa", ">c\nCC\n"}});
  std::string shown;
  SearchRequest request{.patterns = {"GGATCC", "TTAAA"}};
  request.table.on_column = [&](std::string_view name, std::uint64_t) { shown += fmt::format("{} ", name); };
  request.table.on_cell = [&](const CountTable::Cell& cell) {
    shown += cell.column == 0 ? fmt::format("|{}/{} {}", cell.sample, cell.record, cell.count)
                              : fmt::format(" {}", cell.count);
  };
  open().search(request);
  EXPECT_EQ(std::exchange(shown, ""), "GGATCC TTAAA |x/ 2 2|bytes/ 0 1|empty/ 0 0|z/ 0 0");
  request.table.by_record = true;
  request.samples = {"bytes"};
  request.sample_lists = {folder.write("list", "x.fa\r\n")};
  open().search(request);
  EXPECT_EQ(shown, "GGATCC TTAAA |x/a 2 1|x/none 0 0|x/b 0 1|bytes/bytes 0 1");
  request.samples = {"y"};
  EXPECT_THROW(open().search(request), NotFound);
}

TEST_F(SearchTest, APatternThatIsEverywhereComesOutInOrder) {
  make_archive(40'000, false);
  expect_naive_answer({.patterns = {"N", "a"}});
  EXPECT_GT(all_hits, 300'000);
}

TEST_F(SearchTest, PatternsThatOutgrowTheBudgetTakeSeveralPasses) {
  make_archive(3000, true);
  options.settings.general.memory = 48 << 20;
  SearchRequest request;
  for (int i = 0; i < 60; ++i) request.patterns.push_back(pattern_from_the_text(i % 20 == 0 ? 100'000 : 9));
  expect_naive_answer(request);
  EXPECT_GT(all_hits, 100);
}

TEST_F(SearchTest, NoHitSpansRecordsOrMatchesAnN) {
  pack({{"x.fa", ">a\nGGGGAC\n>b\nGTGGGACNGTGGGACNTGG\n"}});
  EXPECT_EQ(open().search({.patterns = {"ACGT", "ACNT"}}), 0);
  EXPECT_EQ(open().search({.patterns = {"GACGTG"}, .mismatches = 1, .forward_only = true}), 1);
}

TEST_F(SearchTest, PatternsThatCannotMatchAreRefused) {
  pack({{"x.fa", ">a\nACGT\n"}});
  const auto error = [&](const SearchRequest& request) { return error_of([&] { open().search(request); }); };
  EXPECT_THAT(error({.patterns = {"ACXT"}}), testing::HasSubstr("'X', which is no IUPAC code"));
  EXPECT_THAT(error({.patterns = {""}}), testing::HasSubstr("is empty"));
  EXPECT_THAT(error({.patterns = {"AC"}, .mismatches = 2}), testing::HasSubstr("anywhere"));
  EXPECT_THAT(error({.patterns = {"AC"}, .edits = 2}), testing::HasSubstr("anywhere with 2 edits"));
  EXPECT_THAT(error({.patterns = {std::string(70, 'A')}, .edits = 36}), testing::HasSubstr("at most 35"));
  EXPECT_THAT(error({.patterns = {"ACGT"}, .mismatches = 1, .edits = 1}), testing::HasSubstr("either"));
  EXPECT_THAT(error({.patterns = {"ACGT"}, .literal = true, .ambiguous = true}),
              testing::HasSubstr("either"));
  EXPECT_THAT(error({.pattern_file = folder.write("p.txt", "ACG\n\nAC!\n")}),
              testing::HasSubstr("p.txt: line 3"));
}

}  // namespace
}  // namespace slpack::test
