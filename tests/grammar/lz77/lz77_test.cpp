#include <gtest/gtest.h>

#include <set>

#include "grammar/lz77/baselines.hpp"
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

class Lz77Test : public testing::Test {
 protected:
  TextFile file_of(const std::string& text) {
    file = workspace.files.open(folder.write("text", text));
    return {*file, text.size()};
  }

  /// Checks each factor against the text.
  Lengths lengths_of(const std::string& text, std::uint64_t memory) {
    Lengths lengths;
    std::uint64_t at = 0;
    factorize(file_of(text), workspace, memory, [&](const Factor& factor) {
      if (factor.length == 1) {
        EXPECT_EQ(factor.source, static_cast<std::uint8_t>(text[at]));
      } else {
        EXPECT_LE(factor.source + factor.length, at);
        EXPECT_EQ(text.substr(factor.source, factor.length), text.substr(at, factor.length));
      }
      lengths.push_back(factor.length);
      at += factor.length;
    });
    return lengths;
  }

  test::TempFolder folder;
  storage::MemoryBudget budget{64 * kMiB};
  storage::Workspace workspace{storage::real_file_system(), budget, folder.path()};
  std::unique_ptr<storage::File> file;
  test::Random random{1};
};

TEST_F(Lz77Test, GivesThePapersExample) {
  EXPECT_EQ(lengths_of("abaababaabaab", kMiB), (Lengths{1, 1, 1, 3, 5, 2}));
}

TEST_F(Lz77Test, WholeOrByBlocksItAgreesWithTheDefinition) {
  for (int round = 0; round < 150; ++round) {
    const std::string text = test::awkward_text(random, random() % 1500);
    const Lengths expected = naive_lengths(text);
    ASSERT_EQ(lengths_of(text, kMiB), expected) << text;
    ASSERT_EQ(lengths_of(text, 40 * (20 + random() % 400)), expected) << text;
  }
}

TEST_F(Lz77Test, LongBlocksGiveTheSameLengths) {
  const std::string text =
      test::repetitive_genome(random, 400'000) + std::string(90'000, 'A') + test::random_bytes(random, 9000);
  EXPECT_EQ(lengths_of(text, 2 * kMiB), lengths_of(text, 32 * kMiB));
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
