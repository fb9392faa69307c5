// Restoring a large sample that is made of earlier ones.

#include "archive/read/preload.hpp"

#include "tests/support/api_fixture.hpp"
#include "tests/support/commands.hpp"
#include "tests/support/packing.hpp"

namespace slpack::test {
namespace {

using symbols::Alphabet;

/// Three samples: one that is of no use to the others, a genome, and a large one of parts of that genome.
class PreloadTest : public testing::Test {
 protected:
  static constexpr std::size_t kUnrelated = 300'000;
  static constexpr std::size_t kPart = 200'000;
  static constexpr std::size_t kParts = 90;

  PreloadTest() {
    const std::string genome = mosaic();
    text = random_text(random, kUnrelated) + genome;
    late = {text.size()};
    for (std::size_t i = 0; i < kParts; ++i) text += genome.substr(random() % (genome.size() - kPart), kPart);
    box.files["unrelated"] = record("u", text.substr(0, kUnrelated), kPart);
    box.files["genome"] = record("g", genome, kPart);
    box.files["late"] = record("l", text.substr(late.value), kPart);
    compress({{"unrelated", "genome", "late"}}, "a.slp", box.options);
  }

  /// Nearly all of it is short copies of its start.
  std::string mosaic() {
    std::string genome = random_text(random, 100'000);
    while (genome.size() < 400'000) genome += genome.substr(random() % 99'000, 100);
    return genome;
  }

  archive::Readers& open() {
    file = box.files.open("a.slp");
    container.emplace(*file, "a.slp");
    return readers.emplace(*container, workspace,
                           archive::Readers::Plan{2, 48 * kMiB, archive::kPreloadMemory});
  }
  TextPosition end_for(TextRange wanted) { return archive::preload_end((*readers)[0], {&wanted, 1}); }

  Random random{1};
  Sandbox box;
  std::string text;
  TextPosition late;

  storage::MemoryBudget budget{64 * kMiB};
  storage::Workspace workspace{box.files, budget, "scratch/"};
  std::unique_ptr<storage::File> file;
  std::optional<archive::Container> container;
  std::optional<archive::Readers> readers;
};

TEST_F(PreloadTest, ItPaysOnlyForMuchTextThatCopiesShortCopies) {
  open();
  EXPECT_GT(end_for({late, {text.size()}}).value, kUnrelated + 200'000);
  EXPECT_LT(end_for({late, {text.size()}}).value, late.value + kPart);
  EXPECT_EQ(end_for({late, late + kPart}).value, 0);
  EXPECT_EQ(end_for({{0}, {text.size()}}).value, 0);
}

TEST_F(PreloadTest, PreloadedTextNeedsNoFactor) {
  const TextPosition end = late - 100'000;
  archive::TextReader& reader = open()[0].text(Alphabet::kBases);
  symbols::PackedBuffer buffer(kPart);
  ASSERT_TRUE(reader.read(end - kPart, kPart, buffer.data())) << "it is costly at first";

  archive::preload(*readers, Alphabet::kBases, end, [] {});
  for (int i = 0; i < 100; ++i) {
    const std::size_t count = 1 + random() % 4000;
    const std::size_t from = random() % (end.value - count);
    ASSERT_FALSE(reader.read({from}, count, buffer.data()));
    ASSERT_EQ(unpacked_bases(buffer.data(), count), text.substr(from, count));
  }
}

TEST_F(PreloadTest, DamageThatOnlyThePreloadMeetsHurtsNothing) {
  box.options.settings.general.threads = 2;
  EXPECT_TRUE(box.unpack("a.slp", {"late"}) == box.files["late"]);
  const auto page = open()[0].pages.find(archive::table::kBaseLiterals, archive::LiteralExtent::kLiterals, 0);
  box.files["a.slp"][page.offset.value + 100] ^= 1;
  EXPECT_THAT(error_of([&] { box.unpack("a.slp", {"unrelated"}); }),
              testing::HasSubstr("fails its checksum"));
  EXPECT_TRUE(box.unpack("a.slp", {"late"}) == box.files["late"]);
}

}  // namespace
}  // namespace slpack::test
