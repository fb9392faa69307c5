#include <gtest/gtest.h>

#include <set>

#include "grammar/lz77/baselines.hpp"
#include "grammar/lz77/parse.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::lz77 {
namespace {

using Lengths = std::vector<std::uint64_t>;

Lengths naive_lengths(std::string_view text, std::size_t window = std::string::npos) {
  Lengths lengths;
  for (std::size_t at = 0; at < text.size(); at += lengths.back()) {
    const std::string_view before = text.substr(at - std::min(at, window), std::min(at, window));
    std::size_t length = 1;
    while (at + length < text.size() && before.find(text.substr(at, length + 1)) != std::string_view::npos)
      ++length;
    lengths.push_back(length);
  }
  return lengths;
}

std::string fibonacci_word(std::size_t size) {
  std::string word = "ab";
  for (std::size_t shorter = 1; word.size() < size; shorter = word.size() - shorter)
    word += word.substr(0, shorter);
  return word.substr(0, size);
}

class Lz77Test : public testing::Test {
 protected:
  TextFile file_of(const std::string& text) {
    file = workspace.files.open(folder.write("text", text));
    return {*file, text.size()};
  }

  static void sort_all(ParseJob& job) {
    parse_by_sorting(job, TextSurvey(job.text, [](std::uint64_t) {}));
  }
  static void by_blocks(ParseJob& job) { parse_by_blocks(job, ~std::uint64_t{0}); }
  static void blocks_give_way(ParseJob& job) {
    parse_by_blocks(job, work_by_blocks(job) / 4);
    sort_all(job);
  }

  /// Checks each factor against the text, and keeps the reports.
  Lengths lengths_of(const std::string& text, std::uint64_t memory, void (*parse)(ParseJob&) = nullptr) {
    Lengths lengths;
    std::uint64_t at = 0;
    const auto check = [&](const Factor& factor) {
      if (factor.length == 1) {
        EXPECT_EQ(factor.source, static_cast<std::uint8_t>(text[at]));
      } else {
        EXPECT_LE(factor.source + factor.length, at);
        EXPECT_EQ(text.substr(factor.source, factor.length), text.substr(at, factor.length));
      }
      lengths.push_back(factor.length);
      at += factor.length;
    };
    reports.clear();
    const auto progress = [&](std::uint64_t done) {
      reports.push_back(done);
      if (reports.size() == cancel_at) throw Error("cancelled");
    };
    ParseJob job{file_of(text), workspace, memory, check, {text.size(), progress}};
    if (parse != nullptr) {
      parse(job);
    } else {
      factorize(job.text, workspace, memory, check, progress);
    }
    return lengths;
  }

  test::TempFolder folder;
  storage::MemoryBudget budget{64 * kMiB};
  test::FaultyFileSystem files;
  storage::Workspace workspace{files, budget, folder.path()};
  std::unique_ptr<storage::File> file;
  test::Random random{1};
  std::vector<std::uint64_t> reports;
  std::size_t cancel_at = 0;
};

TEST_F(Lz77Test, GivesThePapersExample) {
  EXPECT_EQ(lengths_of("abaababaabaab", kMiB), (Lengths{1, 1, 1, 3, 5, 2}));
}

TEST_F(Lz77Test, EveryWayAgreesWithTheDefinition) {
  for (int round = 0; round < 150; ++round) {
    const std::string text = test::awkward_text(random, 1 + random() % (round % 4 == 0 ? 130 : 1500));
    const Lengths expected = naive_lengths(text);
    ASSERT_EQ(lengths_of(text, kMiB), expected) << text;
    const std::uint64_t memory = 40 * (20 + random() % 400);
    ASSERT_EQ(lengths_of(text, memory), expected) << text;
    ASSERT_EQ(lengths_of(text, memory, by_blocks), expected) << text;
    ASSERT_EQ(lengths_of(text, memory, blocks_give_way), expected) << text;
    ASSERT_EQ(lengths_of(text, 0, sort_all), expected) << text;
  }
  EXPECT_EQ(lengths_of("", 0), Lengths{});
}

TEST_F(Lz77Test, SortingTellsTheEndOfTheTextFromItsLeastLetter) {
  std::string every_byte;
  for (int letter = 0; letter < 256; ++letter) every_byte += static_cast<char>(letter);
  for (const std::string& start : {std::string(), std::string("\1"), every_byte}) {
    for (const char letter : {'\0', '\xFF'}) {
      for (const std::size_t run : {1, 13, 14, 15, 118, 119, 120, 121, 400}) {
        const std::string text = start + std::string(200, letter) + start + std::string(run, letter);
        ASSERT_EQ(lengths_of(text, 0, sort_all), naive_lengths(text)) << run;
      }
    }
  }
}

TEST_F(Lz77Test, TextsOfManyRunsGiveTheSameLengthsAsInMemory) {
  std::string periodic;
  for (const std::string period = test::random_text(random, 171); periodic.size() < 20'000;)
    periodic += period;
  for (const std::string& text :
       {test::repetitive_genome(random, 100'000), fibonacci_word(30'000), test::mutated(random, periodic, 5),
        test::random_bytes(random, 9000) + std::string(20'000, 'A') + periodic}) {
    EXPECT_EQ(lengths_of(text, 0, sort_all), lengths_of(text, 32 * kMiB));
  }
  EXPECT_EQ(budget.unreserved(), budget.total());
}

TEST_F(Lz77Test, LongBlocksGiveTheSameLengths) {
  const std::string text =
      test::repetitive_genome(random, 400'000) + std::string(90'000, 'A') + test::random_bytes(random, 9000);
  EXPECT_EQ(lengths_of(text, 2 * kMiB, by_blocks), lengths_of(text, 32 * kMiB));
}

TEST_F(Lz77Test, TheSurveyForetellsHowManyPositionsStayTied) {
  const std::string twice = test::random_text(random, 25'000);
  const TextSurvey survey(file_of(twice + test::random_text(random, 50'000) + twice), [](std::uint64_t) {});
  std::uint64_t known = survey.key_length;
  ASSERT_GE(survey.tied.size(), 4);
  for (const std::uint64_t tied : survey.tied) {
    EXPECT_NEAR(static_cast<double>(tied),
                2.0 * static_cast<double>(twice.size() - std::min(known, twice.size())), 5000)
        << known;
    known *= survey.ranks_in_record;
  }
}

TEST_F(Lz77Test, BlocksAreChosenOnlyWhenFewAndRepetitive) {
  const auto is_sorted_on_disk = [&](const std::string& text, std::uint64_t blocks) {
    const std::uint64_t before = files.count(test::FaultyFileSystem::Operation::kWrite);
    lengths_of(text, text.size() / blocks * 40);
    return files.count(test::FaultyFileSystem::Operation::kWrite) != before;
  };
  std::string relatives;
  for (const std::string genome = test::random_text(random, 5000); relatives.size() < 40'000;)
    relatives += test::mutated(random, genome, 2);
  EXPECT_FALSE(is_sorted_on_disk(relatives, 4));
  EXPECT_TRUE(is_sorted_on_disk(relatives, 30));
  EXPECT_TRUE(is_sorted_on_disk(test::random_text(random, 40'000), 4));
}

TEST_F(Lz77Test, AFewLongFactorsNeedNoSorting) {
  const std::string text = fibonacci_word(100'000);
  EXPECT_EQ(lengths_of(text, kMiB), lengths_of(text, 32 * kMiB));
  EXPECT_EQ(files.count(test::FaultyFileSystem::Operation::kWrite), 0);
}

TEST_F(Lz77Test, ProgressRisesToTheEndAndCancels) {
  const std::string genome = test::repetitive_genome(random, 60'000);
  for (const auto& [text, memory] :
       {std::pair{genome, kMiB}, {genome, 700 * kKiB}, {genome, 0}, {fibonacci_word(400'000), kMiB}}) {
    cancel_at = 0;
    lengths_of(text, memory);
    EXPECT_TRUE(std::ranges::is_sorted(reports));
    EXPECT_EQ(reports.back(), text.size());
    const std::uint64_t nearly = reports[reports.size() - 2];
    EXPECT_GT(nearly, text.size() / 3);
    EXPECT_LT(nearly, text.size());
    cancel_at = reports.size() * 3 / 4;
    EXPECT_EQ(test::error_of([&, &text = text, memory = memory] { lengths_of(text, memory); }), "cancelled");
    EXPECT_EQ(budget.unreserved(), budget.total());
  }
}

TEST_F(Lz77Test, EachFailedTransferIsAnError) {
  using enum test::FaultyFileSystem::Operation;
  const std::string text = test::repetitive_genome(random, 20'000);
  int faults = 0;
  for (const auto operation : {kOpen, kRead, kWrite}) {
    const std::uint64_t before = files.count(operation);
    lengths_of(text, 0);
    const std::uint64_t calls = files.count(operation) - before;
    for (std::uint64_t nth = 1; nth <= calls; nth += SLPACK_SANITIZED ? 7 : 1, ++faults) {
      files.fail(operation, nth);
      EXPECT_TRUE(test::error_of([&] { lengths_of(text, 0); }).ends_with("injected fault")) << nth;
    }
  }
  EXPECT_GT(faults, 10);
  RecordProperty("faults", faults);
}

TEST_F(Lz77Test, TheBaselinesAgreeWithTheirDefinitions) {
  for (int round = 0; round < 60; ++round) {
    const std::string text = test::awkward_text(random, 1 + random() % 900);
    const auto window = static_cast<std::uint32_t>(1 + random() % 100);
    ASSERT_EQ(count_windowed_lz77(file_of(text), window), naive_lengths(text, window).size());

    std::set<std::string> phrases;
    std::uint64_t count = 0;
    for (std::size_t at = 0, length = 1; at < text.size(); at += length, ++count) {
      for (length = 1; at + length < text.size() && !phrases.insert(text.substr(at, length + 1)).second;)
        ++length;
    }
    ASSERT_EQ(count_lzw(file_of(text), workspace), count);
  }
}

}  // namespace
}  // namespace slpack::lz77
