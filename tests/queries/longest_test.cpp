// common, palindromes and squares.

#include <fmt/format.h>

#include <bit>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "queries/longest_by_rules.hpp"
#include "queries/longest_by_scan.hpp"
#include "runtime/operation.hpp"
#include "slpack/generate.hpp"
#include "tests/queries/fixture.hpp"

namespace slpack::queries {

std::ostream& operator<<(std::ostream& out, const Finding& found) {
  return out << found.length << " at " << found.offset << " and " << found.other_offset;
}

}  // namespace slpack::queries

namespace slpack::test {
namespace {

using queries::Finding;
using testing::HasSubstr;

constexpr std::array kBothEngines = {Engine::kScan, Engine::kFingerprints};

Finding naive_common(std::string_view a, std::string_view b) {
  Finding best;
  for (std::size_t at = 0; at < a.size(); ++at) {
    while (at + best.length < a.size()) {
      const std::size_t there = b.find(a.substr(at, best.length + 1));
      if (there == std::string_view::npos) break;
      best = {best.length + 1, at, there};
    }
  }
  return best;
}

/// `image` is the text reversed, and perhaps complemented.
Finding naive_palindrome(std::string_view text, std::string_view image) {
  for (std::size_t length = text.size(); length != 0; --length) {
    for (std::size_t at = 0; at + length <= text.size(); ++at) {
      if (text.substr(at, length) == image.substr(text.size() - at - length, length)) return {length, at};
    }
  }
  return {};
}

Finding naive_square(std::string_view text) {
  for (std::size_t half = text.size() / 2; half != 0; --half) {
    for (std::size_t at = 0; at + 2 * half <= text.size(); ++at) {
      if (text.substr(at, half) == text.substr(at + half, half)) return {2 * half, at};
    }
  }
  return {};
}

std::string reversed(const std::string& text) { return {text.rbegin(), text.rend()}; }
Finding finding(const LongestSubstring& found) { return {found.length, found.offset}; }
Finding finding(const CommonSubstring& found) { return {found.length, found.offset_a, found.offset_b}; }

/// Both engines without archives, so that thousands of texts are quick.
class LongestEnginesTest : public testing::Test {
 protected:
  LongestEnginesTest() {
    options.settings.general.memory = 40 * kMiB;
    std::iota(same.begin(), same.end(), 0);
    complements = same;
    for (const char letter : std::string("ACGT")) complements[letter] = reverse_complement({&letter, 1})[0];
  }

  /// Stretches of one period that are cut anywhere, with flaws between them; or what awkward_text makes.
  std::string some_text(const std::string& unit) {
    const std::size_t size = random() % (random() % 4 == 0 ? 120 : 30);
    if (random() % 4 == 0) return awkward_text(random, size);
    std::string text;
    while (text.size() < size) {
      const std::size_t phase = random() % unit.size();
      for (std::size_t i = 0, count = random() % (size / 2 + 2); i < count; ++i)
        text += unit[(phase + i) % unit.size()];
      text += random_text(random, random() % 2, "ATN");
      if (random() % 8 == 0) text += random() % 2 == 0 ? reversed(text) : reverse_complement(text);
    }
    return text.substr(0, size);
  }

  /// A grammar of random shape, in which equal substrings mostly share a rule.
  queries::BalancedText rules_for(slp::Slp& rules, std::string_view text) {
    std::map<std::string_view, slp::Symbol> known;
    const std::function<slp::Symbol(std::string_view)> build = [&](std::string_view part) -> slp::Symbol {
      if (part.size() < 2) return part.empty() ? slp::kEmpty : static_cast<std::uint8_t>(part[0]);
      if (known.contains(part) && random() % 8 != 0) return known[part];
      const std::size_t cut =
          random() % 2 == 0 ? std::bit_floor(part.size() - 1) : 1 + random() % (part.size() - 1);
      const slp::Symbol left = build(part.substr(0, cut));
      return known[part] = rules.pair(left, build(part.substr(cut)));
    };
    const slp::Symbol first = rules.end();
    return {first, build(text)};
  }

  static queries::ReadableText readable(const std::string& text) {
    return {text.size(), [&text](std::uint64_t from, MutableBytes letters) {
              std::ranges::copy(text.substr(from, letters.size()), letters.begin());
            }};
  }

  template <typename Check>
  void for_many_pairs(const Check& check) {
    Operation operation(options);
    for (int round = 0; round < 2000 && !HasFailure(); round += kStride * kStride) {
      const std::string unit = random_text(random, 1 + random() % 5, "AT");
      const std::string a = some_text(unit);
      const std::string b = some_text(unit);
      SCOPED_TRACE(a + " " + b);
      slp::Slp rules(operation.workspace());
      check(rules, a, b);
    }
  }

  Random random{1};
  QueryOptions options;
  queries::Work work{options};
  storage::MemoryBudget plenty{kMiB};
  queries::Partners same{};
  queries::Partners complements{};
};

TEST_F(LongestEnginesTest, CommonAgreesWithBruteForce) {
  for_many_pairs([&](slp::Slp& rules, const std::string& a, const std::string& b) {
    const Finding expected = naive_common(a, b);
    const queries::BalancedText first = rules_for(rules, a);
    const queries::BalancedText second = rules_for(rules, b);
    queries::Fingerprints prints(rules, work);
    EXPECT_EQ(common_by_rules(rules, first, second, prints, work), expected);
    EXPECT_EQ(scan_for_common(readable(a), readable(b), plenty, work), expected);
    storage::MemoryBudget little(330 + random() % 200);
    EXPECT_EQ(scan_for_common(readable(a), readable(b), little, work), expected);
  });
}

TEST_F(LongestEnginesTest, PalindromesAgreeWithBruteForce) {
  for_many_pairs([&](slp::Slp& rules, const std::string& text, const std::string&) {
    const queries::Partners& partners = random() % 2 == 0 ? same : complements;
    std::string image = reversed(text);
    for (char& letter : image) letter = static_cast<char>(partners[static_cast<std::uint8_t>(letter)]);
    const Finding expected = naive_palindrome(text, image);
    const queries::BalancedText forwards = rules_for(rules, text);
    const queries::BalancedText backwards = add_mirror_image(rules, forwards, partners);
    queries::Fingerprints prints(rules, work);
    EXPECT_EQ(palindrome_by_rules(rules, forwards, backwards, prints, work), expected);
    EXPECT_EQ(scan_for_palindrome(readable(text), partners, plenty, work, 2 + random() % 40), expected);
    storage::MemoryBudget little(20 + random() % 200);
    EXPECT_EQ(scan_for_palindrome(readable(text), partners, little, work), expected);
  });
}

TEST_F(LongestEnginesTest, SquaresAgreeWithBruteForce) {
  for_many_pairs([&](slp::Slp& rules, const std::string& text, const std::string&) {
    const Finding expected = naive_square(text);
    const queries::BalancedText root = rules_for(rules, text);
    queries::Fingerprints prints(rules, work);
    EXPECT_EQ(square_by_rules(rules, root, prints, work), expected);
    EXPECT_EQ(scan_for_square(readable(text), plenty, work), expected);
    storage::MemoryBudget little(40 + random() % 300);
    EXPECT_EQ(scan_for_square(readable(text), little, work), expected);
  });
}

TEST_F(LongestEnginesTest, AScanWithoutRoomSaysSo) {
  const std::string text = "ATATAT";
  storage::MemoryBudget none(4);
  EXPECT_THROW(scan_for_common(readable(text), readable(text), none, work), BudgetTooSmall);
  EXPECT_THROW(scan_for_palindrome(readable(text), same, none, work), BudgetTooSmall);
  EXPECT_THROW(scan_for_square(readable(text), none, work), BudgetTooSmall);
}

class LongestQueryTest : public QueryTest {
 protected:
  Operand fibonacci_word(std::uint64_t index) {
    generate_archive({"fibonacci", index}, folder.path(std::to_string(index)), options);
    return {folder.path(std::to_string(index))};
  }
  Operand as_fasta(const std::string& file_name, const std::string& residues) {
    pack({{file_name, record("r", residues)}}, "r.slp");
    return {folder.path("r.slp")};
  }
};

TEST_F(LongestQueryTest, ArchivesOfEveryMethodAgreeWithBruteForce) {
  std::string previous;
  for (int round = 0; round < 60; round += kStride) {
    // The first few are empty, or of one letter.
    const std::string text = awkward_text(random, round < 9 ? round / 6 : random() % 200);
    SCOPED_TRACE(text + " " + previous);
    const Operand a = stored(text);
    const Operand b = stored(previous, "b.slp");
    for (const Engine engine : kBothEngines) {
      EXPECT_EQ(finding(query_common(a, b, by(engine))), naive_common(text, previous));
      EXPECT_EQ(finding(query_palindromes(a, Symmetry::kReverse, by(engine))),
                naive_palindrome(text, reversed(text)));
      EXPECT_EQ(finding(query_squares(a, by(engine))), naive_square(text));
    }
    previous = text;
  }
}

TEST_F(LongestQueryTest, ComplementsIgnoreCaseAndPairAmbiguityCodes) {
  for (int round = 0; round < 40; round += kStride) {
    const std::string arm = random_text(random, random() % 20, "ACGTACGTRYKMBVDHSWN");
    const std::string text = random_text(random, 60) + arm + random_text(random, random() % 2, "NSWAR") +
                             reverse_complement(arm) + random_text(random, random() % 9);
    const Operand operand =
        as_fasta("r.fa", dress::lower_case(text.substr(0, 70)) +
                             dress::as_rna(text.substr(std::min<std::size_t>(70, text.size()))));
    for (const Engine engine : kBothEngines) {
      EXPECT_EQ(finding(query_palindromes(operand, Symmetry::kReverseComplement, by(engine))),
                naive_palindrome(text, reverse_complement(text)))
          << text;
    }
  }
  EXPECT_EQ(query_palindromes(as_fasta("r.fa", "AAAC"), Symmetry::kReverseComplement).length, 0);
  EXPECT_THAT(error_of([&] { query_palindromes(as_fasta("r.faa", "MKLEEF"), Symmetry::kReverseComplement); }),
              HasSubstr("r.slp: a protein has no complement"));
}

TEST_F(LongestQueryTest, FibonacciWordsTooLongToSpell) {
  std::vector<std::uint64_t> lengths = {0, 1, 1};
  while (lengths.size() <= 90) lengths.push_back(lengths.back() + lengths[lengths.size() - 2]);
  // The scan bears these formulas out on the words that it can hold.
  for (const std::uint64_t n : {15, 16, 89, 90}) {
    const Operand word = fibonacci_word(n);
    const Engine engine = n < 20 ? Engine::kScan : Engine::kAuto;
    const LongestSubstring palindrome = query_palindromes(word, Symmetry::kReverse, by(engine));
    EXPECT_EQ(finding(palindrome), (Finding{lengths[n] - 2, 0}));
    EXPECT_EQ(finding(query_squares(word, by(engine))), (Finding{2 * lengths[n - 2], 0}));
    const Operand ending{word.archive, fmt::format("fibonacci{}:{}", n, lengths[n - 2] + 1)};
    EXPECT_EQ(finding(query_common(ending, fibonacci_word(n - 1), by(engine))),
              (Finding{lengths[n - 1] - 2, 0, 0}));
    EXPECT_EQ(palindrome.error_bound > 0, n >= 20);
    EXPECT_LT(palindrome.error_bound, 1e-15);
  }
}

TEST_F(LongestQueryTest, RunLengthRulesUpToTheLongestText) {
  constexpr std::uint64_t kLongest = (std::uint64_t{1} << 63) - 1;
  const Operand unary = imported("S = 'a' ^ 9223372036854775807\n", "a.slp");
  EXPECT_EQ(finding(query_common(unary, unary)), (Finding{kLongest, 0, 0}));
  EXPECT_EQ(finding(query_palindromes(unary)), (Finding{kLongest, 0}));
  EXPECT_EQ(finding(query_squares(unary)), (Finding{kLongest - 1, 0}));
  EXPECT_EQ(finding(query_palindromes(unary, Symmetry::kReverseComplement)), Finding{});

  // (AT)^3k G (AT)^2k G (AT)^k
  constexpr std::uint64_t kCount = 1'000'000'000'000'000;
  const Operand runs = imported("U = 'A' 'T'\nK = U ^ 1000000000000000\nS = K K K 'G' K K 'G' K\n", "b.slp");
  const Operand other = imported("U = 'T' 'A'\nK = U ^ 1500000000000000\nS = 'C' K 'T' 'G' 'A' K\n", "c.slp");
  EXPECT_EQ(finding(query_squares(runs)), (Finding{8 * kCount + 2, 2 * kCount}));
  EXPECT_EQ(finding(query_palindromes(runs)), (Finding{6 * kCount - 1, 0}));
  EXPECT_EQ(finding(query_palindromes(runs, Symmetry::kReverseComplement)), (Finding{6 * kCount, 0}));
  EXPECT_EQ(finding(query_common(runs, other)), (Finding{6 * kCount + 3, 3 * kCount - 1, 1}));
}

TEST_F(LongestQueryTest, ThuesWordIsSquareFree) {
  // The iterates of a -> abc, b -> ac, c -> b.
  std::string rules =
      "A0 = 'a' 'b' 'c'\nB0 = 'a' 'c'\nC1 = 'a' 'c'\nA1 = A0 B0 'b'\nB1 = A0 'b'\nC2 = A0 'b'\n";
  for (int i = 2; i <= (SLPACK_SANITIZED ? 20 : 45); ++i)
    rules += fmt::format("B{0} = A{1} C{1}\nC{2} = A{1} C{1}\nA{0} = A{1} B{1} C{1}\n", i, i - 1, i + 1);
  EXPECT_EQ(finding(query_squares(imported(rules, "a.slp"))), Finding{});
}

TEST_F(LongestQueryTest, AScanFindsAnswersTooLongForItsBudget) {
  if (SLPACK_SANITIZED) GTEST_SKIP() << "the texts are too long for a sanitizer";
  const Operand text = imported("A = 'a' 'b'\nR = A ^ 4000000\nS = 'x' 'y' R 'z'\n", "a.slp");
  QueryOptions tight = by(Engine::kScan);
  tight.settings.general.memory = 40 * kMiB;
  EXPECT_EQ(finding(query_squares(text, tight)), (Finding{8'000'000, 2}));
  EXPECT_EQ(finding(query_palindromes(text, Symmetry::kReverse, tight)), (Finding{7'999'999, 2}));
  EXPECT_EQ(finding(query_common(text, text, tight)), (Finding{8'000'003, 0, 0}));
}

TEST_F(LongestQueryTest, CommonAgreesWithMummerOnTwoRealGenomes) {
  const std::string genomes = "/usr/share/doc/ragout/examples/H.Pylori/references/";
  if (SLPACK_SANITIZED || !std::filesystem::exists(genomes))
    GTEST_SKIP() << "needs the genomes of Debian's ragout-examples, and a build without sanitizers";
  const std::string script = fmt::format(
      "cd '{0}' && gzip -dc {1}G27.fasta.gz >a.fa && gzip -dc {1}SJM180.fasta.gz >b.fa && "
      "mummer -maxmatch -l 200 a.fa b.fa >matches 2>log",
      folder.path(""), genomes);
  ASSERT_EQ(std::system(script.c_str()), 0) << script;
  std::istringstream lines(folder.read("matches"));
  std::string header;
  std::getline(lines, header);
  std::vector<Finding> matches;
  for (Finding match; lines >> match.offset >> match.other_offset >> match.length;)
    matches.push_back({match.length, match.offset - 1, match.other_offset - 1});
  ASSERT_FALSE(matches.empty());
  const Finding expected = std::ranges::min(matches, {}, [](const Finding& match) {
    return std::tuple(~match.length, match.offset, match.other_offset);
  });

  for (const std::string name : {"a", "b"})
    compress({{folder.path(name + ".fa")}}, folder.path(name), options);
  const CommonSubstring found = query_common({folder.path("a")}, {folder.path("b")});
  EXPECT_EQ(finding(found), expected);
  EXPECT_EQ(found.engine, Engine::kScan);
}

}  // namespace
}  // namespace slpack::test
