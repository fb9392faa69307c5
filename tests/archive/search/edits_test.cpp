#include <edlib.h>

#include "tests/archive/search/fixture.hpp"

namespace slpack::test {
namespace {

/// The distance by edlib, or -1 if it is over `most`.
int distance_by_edlib(const std::string& pattern, std::string text, int most, EdlibAlignMode mode) {
  constexpr std::array<EdlibEqualityPair, 4> kCodes = {{{'r', 'a'}, {'r', 'g'}, {'y', 'c'}, {'y', 't'}}};
  std::ranges::replace_if(
      text, [](char letter) { return !code_allows('N', letter); }, '?');
  const std::string query = dress::lower_case(pattern);
  text = dress::lower_case(text);
  const EdlibAlignResult result =
      edlibAlign(query.data(), static_cast<int>(query.size()), text.data(), static_cast<int>(text.size()),
                 edlibNewAlignConfig(most, mode, EDLIB_TASK_DISTANCE, kCodes.data(), kCodes.size()));
  const int distance = result.editDistance;
  edlibFreeAlignResult(result);
  return distance;
}

TEST_F(SearchTest, EditsAgreeWithEdlibFromPrimersToGenes) {
  make_archive(40'000, false);
  for (const auto& [length, most] :
       {std::pair(22, 3), {64, 9}, {65, 1}, {300, 40}, {1000, 5}, {3000, 60}, {4000, 400}}) {
    SCOPED_TRACE(length);
    const std::string& source = std::ranges::max_element(entries, {}, [](const Entry& entry) {
                                  return entry.letters.size();
                                })->letters;
    std::string pattern = source.substr(random() % (source.size() - length), length);
    std::ranges::replace_if(
        pattern, [](char letter) { return !code_allows('N', letter); }, 'A');
    pattern = mutated(random, pattern, most / 8);
    pattern[9] = 'R';
    const std::array<std::string, 2> strands = {pattern, reverse_complement(pattern)};
    std::map<std::tuple<std::string, std::string, bool>, int> best;
    const int limit = most;
    SearchRequest request{.patterns = {pattern}, .edits = static_cast<unsigned>(most)};
    request.on_hit = [&](const Hit& hit) {
      const auto entry = std::ranges::find_if(entries, [&](const Entry& other) {
        return other.sample == hit.sample && other.name == hit.record;
      });
      const auto edits = static_cast<int>(hit.mismatches);
      EXPECT_EQ(edits, distance_by_edlib(strands.at(hit.reverse),
                                         entry->letters.substr(hit.begin, hit.end - hit.begin), limit,
                                         EDLIB_MODE_NW));
      int& least = best.try_emplace({entry->sample, entry->name, hit.reverse}, edits).first->second;
      least = std::min(least, edits);
    };
    EXPECT_GT(open().search(request), 0);
    for (const Entry& entry : entries) {
      for (const bool reverse : {false, true}) {
        const int ours = best.try_emplace({entry.sample, entry.name, reverse}, -1).first->second;
        EXPECT_EQ(ours, distance_by_edlib(strands.at(reverse), entry.letters, most, EDLIB_MODE_HW));
      }
    }
  }
}

TEST_F(SearchTest, EditsAreFoundAcrossEveryEndOfACopy) {
  const std::string first = random_text(random, 30'000);
  const std::string second =
      first.substr(20'000, 5000) + reverse_complement(first.substr(0, 9000)) + first.substr(10'000, 5000);
  entries = {{"a", "a", first}, {"b", "b", second}, {"c", "c", reverse_complement(second)}};
  pack({{"a.fa", record("a", first)},
        {"b.fa", record("b", second)},
        {"c.fa", record("c", entries[2].letters)}});
  for (const std::size_t joint : {5000, 14'000}) {
    for (std::size_t before = 0; before <= 24; ++before) {
      std::vector<std::string> hits;
      const std::size_t begin = joint - before;
      open().search({.patterns = {second.substr(begin, 24).erase(12, 1)},
                     .on_hit =
                         [&](const Hit& hit) {
                           hits.push_back(fmt::format("{} {} {}", hit.sample, hit.begin, hit.end));
                         },
                     .edits = 2,
                     .samples = {"b", "c"}});
      EXPECT_THAT(hits, testing::ElementsAre(fmt::format("b {} {}", begin, begin + 24),
                                             fmt::format("c {} {}", 18'976 - begin, 19'000 - begin)));
    }
  }
}

TEST_F(SearchTest, EditsAreFoundAtBothEndsOfATextWithGaps) {
  const std::string head = random_text(random, 20);
  const std::string tail = random_text(random, 20);
  std::string letters = "--" + head;
  for (int run = 0; run < 40; ++run) letters += random_text(random, 30) + std::string(1 + run, "-N"[run % 2]);
  letters += tail + "--";
  entries = {{"x", "x", letters}};
  pack({{"x.fa", record("x", letters)}});
  expect_naive_answer(
      {.patterns = {std::string(head).erase(9, 1), std::string(tail).erase(9, 1)}, .edits = 2});
  EXPECT_EQ(all_hits, 2);
}

TEST_F(SearchTest, ALongTandemRepeatHasAHitForEachUnitInASmallBudget) {
  std::string letters;
  while (letters.size() < 900'000) letters += "GATTACAGGC";
  pack({{"x.fa", record("x", letters)}});
  options.settings.general.memory = 40 << 20;
  std::uint64_t next = 0;
  const auto in_turn = [&](const Hit& hit) {
    ASSERT_EQ(std::tuple(hit.begin, hit.end, hit.mismatches), std::tuple(next, next + 10, 1));
    next += 10;
  };
  EXPECT_EQ(open().search({.patterns = {"GATTACAGGT"}, .on_hit = in_turn, .edits = 1}), 90'000);
}

TEST_F(SearchTest, ProteinsTakeEditsAndCircles) {
  const std::string protein = random_text(random, 300, "MKVLEFPQ");
  entries = {{"p", "p", protein, true, true}};
  pack({{"p.faa", record("p", protein)}});
  expect_naive_answer(
      {.patterns = {protein.substr(290) + "W" + protein.substr(0, 9), protein.substr(1, 99).erase(50, 2)},
       .edits = 2,
       .circular = true});
  EXPECT_EQ(all_hits, 2);
}

}  // namespace
}  // namespace slpack::test
