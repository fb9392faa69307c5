#include "slpack/query.hpp"

#include <numeric>
#include <set>

#include "slpack/generate.hpp"
#include "tests/queries/fixture.hpp"

namespace slpack::test {
namespace {

using Numbers = std::vector<std::uint64_t>;
using testing::HasSubstr;

Numbers listed(const std::vector<Progression>& progressions) {
  Numbers numbers;
  for (const auto& [first, step, count] : progressions) {
    for (std::uint64_t i = 0; i < count; ++i) numbers.push_back(first + i * step);
  }
  return numbers;
}

Numbers occurrences(std::string_view pattern, std::string_view text) {
  Numbers starts;
  for (std::size_t at = text.find(pattern); at != std::string_view::npos; at = text.find(pattern, at + 1))
    starts.push_back(at);
  return starts;
}

bool holds(std::string_view pattern, std::string_view text) {
  for (const char letter : text) {
    if (pattern.starts_with(letter)) pattern.remove_prefix(1);
  }
  return pattern.empty();
}

Windows naive_windows(std::string_view text, std::string_view pattern, std::size_t width) {
  Windows windows{holds(pattern, text)};
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (at + width <= text.size() && holds(pattern, text.substr(at, width))) ++windows.windows;
    std::size_t end = at;
    for (const char letter : pattern)
      end = end > text.size() ? end : std::min(text.find(letter, end), text.size()) + 1;
    if (end > text.size() || holds(pattern, text.substr(at + 1, end - at - 1))) continue;
    ++windows.minimal_windows;
    windows.bounded_minimal_windows += end - at <= width ? 1 : 0;
  }
  return windows;
}

/// By the definition: the sizes of all the partial words whose shifted copies tile the text. The first letter
/// not yet covered belongs either to the word's first copy or to a new copy that starts there.
void tile(std::string_view text, Numbers visible, Numbers shifts, std::multiset<std::uint64_t>& sizes) {
  std::vector<bool> covered(text.size());
  for (const std::uint64_t at : visible) {
    for (const std::uint64_t shift : shifts) {
      if (at + shift >= text.size() || covered[at + shift] || text[at + shift] != text[at]) return;
      covered[at + shift] = true;
    }
  }
  const auto next =
      static_cast<std::uint64_t>(std::find(covered.begin(), covered.end(), false) - covered.begin());
  if (next == text.size()) {
    sizes.insert(visible.size());
    return;
  }
  shifts.push_back(next);
  tile(text, visible, shifts, sizes);
  shifts.pop_back();
  visible.push_back(next);
  tile(text, visible, shifts, sizes);
}

TEST_F(QueryTest, PeriodsAndCoversAgreeWithBruteForce) {
  for_many_texts([](const std::string& text, const Operand& operand) {
    Numbers periods;
    Numbers covers;
    for (std::size_t length = 1; length <= text.size(); ++length) {
      if (text.starts_with(text.substr(length))) periods.push_back(length);
      std::size_t covered = 0;
      for (const std::uint64_t at : occurrences(text.substr(0, length), text))
        covered = at <= covered ? at + length : covered;
      if (covered == text.size()) covers.push_back(length);
    }
    for (const Engine engine : {Engine::kTable, Engine::kScan}) {
      EXPECT_EQ(listed(query_periods(operand, by(engine))), periods);
      EXPECT_EQ(listed(query_covers(operand, by(engine))), covers);
    }
  });
}

TEST_F(QueryTest, AScanAndTheTableFindTheSamePeriodsAndCoversInLongTexts) {
  const std::string unit = random_text(random, 700, "ab");
  std::string periodic;
  while (periodic.size() < 600'000) periodic += unit;
  for (const std::string& text :
       {periodic + unit.substr(0, 99), periodic + "c" + periodic, std::string(600'000, 'a')}) {
    const Operand operand = stored(text);
    EXPECT_EQ(query_periods(operand, by(Engine::kScan)), query_periods(operand, by(Engine::kTable)));
    EXPECT_EQ(query_covers(operand, by(Engine::kScan)), query_covers(operand, by(Engine::kTable)));
  }
}

TEST_F(QueryTest, WindowsAndSparsePeriodsAgreeWithBruteForce) {
  for_many_texts([&](const std::string& text, const Operand& operand) {
    const std::string pattern = random_text(random, 1 + random() % 5, text);
    const std::size_t width = 1 + random() % (text.size() + 2);
    EXPECT_EQ(query_subsequence(operand, pattern, width), naive_windows(text, pattern, width))
        << pattern << width;

    std::multiset<std::uint64_t> sizes;
    tile(text.size() <= 48 ? text : "", {0}, {0}, sizes);
    if (sizes.empty()) return;
    const SparsePeriods found = query_sparse_periods(operand);
    EXPECT_EQ(found.size, *sizes.begin());
    EXPECT_EQ(found.codes.size(), sizes.count(found.size));
    EXPECT_EQ(found.total, sizes.size());
  });
}

TEST_F(QueryTest, MatchAgreesWithBruteForce) {
  for_many_texts([&](const std::string& text, const Operand& operand) {
    std::string pattern = text.substr(random() % text.size(), 1 + random() % text.size());
    if (random() % 5 == 0) pattern[random() % pattern.size()] = 'a';
    const Numbers starts = occurrences(pattern, text);
    const std::uint64_t offset = random() % (text.size() + 1);
    const Matches found = query_match(stored(pattern, "p.slp"), operand, offset,
                                      by(random() % 5 == 0 ? Engine::kScan : Engine::kTable));
    EXPECT_EQ(found.count, starts.size()) << pattern;
    EXPECT_EQ(found.first, starts.empty() ? std::nullopt : std::optional(starts[0]));
    EXPECT_EQ(found.is_at_offset, std::binary_search(starts.begin(), starts.end(), offset));
  });
}

TEST_F(QueryTest, AScanFindsAMatchAcrossThePartsThatItReads) {
  constexpr std::size_t kPart = std::size_t{256} * 1024;
  const std::string text = random_text(random, kPart + 100, "acgt");
  pack({{"x", text}});
  for (const std::size_t before : {1, 31, 32, 33, 40}) {
    const Operand pattern{folder.path("a.slp"), "x:" + std::to_string(kPart - before + 1) + "-" +
                                                    std::to_string(kPart - before + 40)};
    EXPECT_EQ(query_match(pattern, {pattern.archive}, {}, by(Engine::kScan)).first, kPart - before);
  }
}

TEST_F(QueryTest, ComparisonsAgreeWithBruteForce) {
  for_many_texts([&](const std::string& text, const Operand& operand) {
    std::string other = text;
    for (std::uint64_t i = random() % 4; i != 0; --i) other[random() % other.size()] = "abc"[random() % 3];
    for (std::uint64_t i = random() % 2 == 0 ? 0 : random() % 4; i != 0 && !other.empty(); --i)
      other.erase(random() % other.size(), 1);
    const Operand second = stored(other, "b.slp");
    const Engine engine = random() % 4 == 0 ? Engine::kScan : Engine::kFingerprints;
    const auto same = static_cast<std::uint64_t>(
        std::mismatch(other.begin(), other.end(), text.begin()).first - other.begin());
    EXPECT_EQ(query_equal(operand, second, by(random() % 2 == 0 ? Engine::kTable : engine)).first_difference,
              other == text ? std::nullopt : std::optional(same))
        << other;
    EXPECT_EQ(query_embeds(second, operand, by(engine)).is_subsequence, holds(other, text)) << other;
    if (other.size() != text.size()) return;
    EXPECT_EQ(query_hamming(operand, second, by(engine)).distance,
              std::inner_product(text.begin(), text.end(), other.begin(), 0U, std::plus<>(),
                                 std::not_equal_to<>()));
  });
}

TEST_F(QueryTest, FastaIgnoresCaseAndKeepsItsOtherLetters) {
  const std::string genome = repetitive_genome(random, 20'000);
  const std::string unit = random_text(random, 37);
  const std::string word = genome.substr(5000, 300);
  const std::string all = genome + "NNN" + unit + unit + unit + "R" + genome;
  for (const std::string method : {"sampled", "repair"}) {
    options.method = method;
    pack({{"x.fa", record("one", dress::lower_case(genome) + "nnN" + unit + unit + unit + "r") +
                       record("two", dress::as_rna(genome))}},
         "x.slp");
    const std::string archive = folder.path("x.slp");
    EXPECT_EQ(query_periods({archive, "one:20004-20114"}).front().first, 37);
    for (const Engine engine : {Engine::kFingerprints, Engine::kScan}) {
      EXPECT_EQ(query_equal({archive}, stored(all), by(engine)).first_difference, std::nullopt);
      EXPECT_EQ(query_equal({archive, "one"}, {archive, "two"}, by(engine)).first_difference, 20'000);
    }
    for (const Engine engine : {Engine::kTable, Engine::kScan, Engine::kSearch}) {
      const Matches found = query_match({archive, "two:5001-5300"}, {archive}, 25'115, by(engine));
      EXPECT_EQ(found.count, occurrences(word, all).size());
      EXPECT_TRUE(found.is_at_offset);
      EXPECT_EQ(query_match(stored(dress::lower_case(word)), {archive, "two:2-"}, {}, by(engine)).first,
                genome.find(word, 1) - 1);
    }
  }
}

TEST_F(QueryTest, FibonacciWordsOfAstronomicalLength) {
  Numbers fibonacci = {0, 1, 1};
  while (fibonacci.size() <= 80) fibonacci.push_back(fibonacci.back() + fibonacci[fibonacci.size() - 2]);
  const auto word = [&](std::uint64_t n) {
    generate_archive({"fibonacci", n}, folder.path(std::to_string(n)), options);
    return Operand{folder.path(std::to_string(n))};
  };
  // Where n - k is even, word k occurs in word n F(n - k + 2) times.
  const auto spelled = [](std::uint64_t n) {
    std::string text;
    generate({"fibonacci", n}, [&](std::string_view part) { text += part; });
    return text;
  };
  ASSERT_EQ(occurrences(spelled(8), spelled(16)).size(), fibonacci[10]);
  EXPECT_EQ(query_match(word(40), word(80)).count, fibonacci[42]);
  EXPECT_EQ(query_equal(word(80), word(79)).first_difference, fibonacci[79]);
  EXPECT_EQ(query_periods(word(80)).front().first, fibonacci[79]);
  EXPECT_EQ(query_covers(word(80)).front().first, 3);
  EXPECT_EQ(query_subsequence(word(80), "ab", 2).windows, fibonacci[78]);
  EXPECT_TRUE(query_embeds(word(78), word(80)).is_subsequence);
}

TEST_F(QueryTest, LengthsNearTheLimitDoNotOverflow) {
  constexpr std::uint64_t kLongest = (std::uint64_t{1} << 63) - 1;
  const Operand text = imported("S = 'a' ^ 9223372036854775807\n", "a.slp");
  const Operand half = imported("S = 'a' ^ 4611686018427387905\n", "b.slp");
  EXPECT_EQ(query_match(half, text).count, kLongest / 2);
  EXPECT_EQ(query_periods(text), (std::vector<Progression>{{1, 1, kLongest}}));
  EXPECT_EQ(query_subsequence(text, "aa", ~std::uint64_t{0}), (Windows{true, kLongest - 1, 0, kLongest - 1}));
  EXPECT_EQ(query_subsequence(text, "aa", kLongest - 4).windows, 5);
}

TEST_F(QueryTest, SubsetSumsAreCountedThroughHammingDistance) {
  // Theorem 4.1.1. Of the 32 subsets, {3, 9}, {5, 7} and {3, 4, 5} add up to 12.
  const Numbers weights = {3, 4, 5, 7, 9};
  const std::string target = std::string(12, '0') + "1" + std::string(16, '0');
  std::string targets;
  std::string sums;
  for (unsigned subset = 0; subset < 32; ++subset) {
    std::uint64_t sum = 0;
    for (unsigned i = 0; i < 5; ++i) sum += (subset >> i & 1) * weights[i];
    sums += std::string(sum, '0') + "1" + std::string(28 - sum, '0');
    targets += target;
  }
  const Distance found = query_hamming(stored(targets), stored(sums, "b.slp"), by(Engine::kFingerprints));
  EXPECT_EQ(32 - found.distance / 2, 3);
  EXPECT_LT(found.error_bound, 1e-30);
  EXPECT_GT(found.error_bound, 0);
}

TEST_F(QueryTest, HardQueriesSkipRepeatsAndStopAtTheirLimit) {
  const Operand ab = imported("A = 'a' 'b'\nS = A ^ 3000000000000\n", "a.slp");
  const Operand abc = imported("A = 'a' 'b' 'c'\nS = A ^ 2000000000000\n", "b.slp");
  EXPECT_EQ(query_hamming(ab, abc, {.max_steps = 1'000'000}).distance, 4'000'000'000'000);
  EXPECT_FALSE(query_embeds(imported("S = 'a' ^ 2000000000001\n", "c.slp"), abc, {.max_steps = 1'000'000})
                   .is_subsequence);
  EXPECT_THAT(error_of([&] { query_hamming(ab, abc, {.max_steps = 300}); }),
              HasSubstr("hamming stopped at its limit of 300 steps"));
  EXPECT_THAT(error_of([&] { query_hamming(ab, stored("ab", "d.slp")); }), HasSubstr("needs equal lengths"));
}

TEST_F(QueryTest, ALongQuerySaysSoBeforeItStarts) {
  const Operand text = imported("S = 'a' ^ 3000000000000000\n", "a.slp");
  QueryOptions slow = by(Engine::kScan);
  slow.warning = [](const std::string& message) { throw Error(message); };
  EXPECT_THAT(error_of([&] { query_equal(text, text, slow); }), HasSubstr("hours"));
}

TEST_F(QueryTest, SparsePeriodsAreThoseOfTheThesis) {
  const SparsePeriods unary = query_sparse_periods(stored(std::string(36, 'a')));
  EXPECT_EQ(unary.total, 52);
  EXPECT_EQ(unary.codes, (std::vector<Numbers>{{1, 36}}));
  const SparsePeriods two = query_sparse_periods(stored("AAAAAAAABAABBAABAAAAAAAA"));
  EXPECT_EQ(two.size, 12);
  EXPECT_EQ(two.codes, (std::vector<Numbers>{{3, 2, 4}, {4, 2, 3}}));
}

TEST_F(QueryTest, SparsePeriodsOfTiledWordsAgreeWithBruteForce) {
  for (int round = 0; round < 150; round += kStride) {
    // Each digit of a place, in a mixed radix, either decides the letter or does not.
    Numbers keys = {0};
    while (keys.size() <= 16) {
      const std::uint64_t known = keys.size();
      const std::uint64_t weight = random() % 2 * known;
      for (std::uint64_t i = 0, more = known * (1 + random() % 2); i < more; ++i)
        keys.push_back(keys[i] + weight);
    }
    const std::string letters = random_text(random, 2 * keys.size(), round % 2 == 0 ? "ab" : "aaaab");
    std::string text;
    for (const std::uint64_t key : keys) text += letters[key];
    std::multiset<std::uint64_t> sizes;
    tile(text, {0}, {0}, sizes);
    const SparsePeriods found = query_sparse_periods(stored(text));
    ASSERT_EQ(found.size, *sizes.begin()) << text;
    ASSERT_EQ(found.codes.size(), sizes.count(found.size)) << text;
    ASSERT_EQ(found.total, sizes.size()) << text;
  }
}

TEST_F(QueryTest, SparsePeriodsOfLongRunsTakeFewSteps) {
  const auto of = [&](const std::string& rules) {
    return query_sparse_periods(imported(rules, "a.slp"), {.max_steps = 10'000'000});
  };
  // A word of one letter has a sparse period for each ordered factorisation of its length, twice over.
  EXPECT_EQ(of("S = 'a' ^ 2305843009213693951\n").total, 2);                       // A prime.
  EXPECT_EQ(of("S = 'a' ^ 4611685975477714963\n").total, 6);                       // Two primes near 2^31.
  EXPECT_EQ(of("S = 'a' ^ 4611686014132420609\n").total, 4);                       // The square of one.
  EXPECT_EQ(of("S = 'a' ^ 4052555153018976267\n").total, std::uint64_t{1} << 39);  // 3^39.
  EXPECT_EQ(of("S = 'a' ^ 1000000000000000\n").codes, (std::vector<Numbers>{{1, 1'000'000'000'000'000}}));
  EXPECT_EQ(of("A = 'a' 'b' 'c'\nS = A ^ 1000000000000000\n").size, 3);
  EXPECT_EQ(of("A = 'a' ^ 1000000000\nB = 'b' ^ 1000000000\nC = A B\nS = C ^ 999983\n").codes,
            (std::vector<Numbers>{{1, 1'000'000'000, 2, 999'983}}));
  EXPECT_EQ(of("A = 'a' ^ 999999999999999\nS = A 'b'\n").total, 1);
  EXPECT_EQ(of("S = 'a' ^ 4738381338321616896\n").total, SparsePeriods::kTooMany);  // 6^24.
}

}  // namespace
}  // namespace slpack::test
