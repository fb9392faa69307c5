#include <gtest/gtest.h>

#include "archive/container/container_writer.hpp"
#include "archive/pages/header_coder.hpp"
#include "archive/read/text_reader.hpp"
#include "archive/write/run_writer.hpp"
#include "archive/write/text_writer.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/packing.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::archive {
namespace {

using symbols::Alphabet;

class PagesTest : public testing::Test {
 protected:
  /// Writes `out` as an archive, and opens it.
  PageReader& reopen() {
    const auto target = workspace.files.create(folder.path("a.slp"), true);
    ContainerWriter writer(*target, workspace.budget, 0);
    ColumnPacker packer(false);
    for (PendingPage& pending : out.pages()) {
      packer.pack(pending);
      writer.add(pending);
    }
    writer.finish();
    target->commit(false);
    file = workspace.files.open(folder.path("a.slp"));
    return pages.emplace(container.emplace(*file, "a.slp"), workspace);
  }

  test::TempFolder folder;
  storage::MemoryBudget budget{64 * kMiB};
  storage::Workspace workspace{storage::real_file_system(), budget, folder.path()};
  ChainLimiter limiter{workspace};
  Outbox out;
  test::Random random{1};
  std::unique_ptr<storage::File> file;
  std::optional<Container> container;
  std::optional<PageReader> pages;
};

TEST(NumberCode, EveryMagnitudeComesBack) {
  for (unsigned bits = 0; bits <= 61; ++bits) {
    for (const std::uint64_t value : {(std::uint64_t{1} << bits) - 1, (std::uint64_t{1} << bits) / 3 * 2}) {
      BitWriter writer;
      writer.put(5, 3);
      writer.put(value, NumberCode::of(value).bits);
      ByteVector bytes = writer.finish();
      bytes.resize(64);
      BitReader reader(bytes);
      EXPECT_EQ(reader.get(3), 5);
      EXPECT_EQ(reader.number(NumberCode::of(value).symbol), value);
    }
  }
}

TEST(Frequencies, CodeSkewedSymbolsNearTheirEntropy) {
  test::Random random(1);
  std::vector<Token> tokens;
  // A geometric distribution with ratio 1/2 has two bits of entropy.
  while (tokens.size() < 40'000) tokens.push_back({1, static_cast<std::uint8_t>(std::countr_zero(random()))});
  EXPECT_NEAR(static_cast<double>(Frequencies(tokens, 2).encode(tokens).size()), 10'000, 150);
}

TEST(HeaderCoder, CountersAndLengthsBecomeMarksAndAllBytesComeBack) {
  const std::vector<std::string> texts = {">c099 len=1234\n", ">c100 len=1234\n",
                                          std::string("\0\1\2\x10\x17", 5), ">c101 99999999999999999999999\n",
                                          ">c102 100000000000000000000000\n"};
  ByteVector bytes;
  HeaderCoder encoder;
  for (const std::string& text : texts) encoder.encode(text, 1234, text[0] == '>', bytes);
  EXPECT_NE(text_of(bytes).find(">c\x10 len=\x02\n"), std::string::npos);
  ByteReader in(bytes);
  HeaderCoder decoder;
  for (const std::string& text : texts) {
    std::string decoded;
    decoder.decode(in, 1234, text[0] == '>', decoded);
    EXPECT_EQ(decoded, text);
  }
}

TEST_F(PagesTest, ADirectoryOfThreeLevelsFindsEveryRun) {
  RunWriter writer(workspace, {}, table::kOthers, false);
  constexpr std::uint64_t kStep = std::uint64_t{1} << 33;
  for (std::uint64_t i = 0; i < 4200; ++i) {
    writer.add({i * kStep, i * kStep + 1 + i, 'N'}, out);
    writer.finish(out);
  }
  RunReader runs(reopen(), table::kOthers);
  EXPECT_EQ(container->trailer()[table::kOthers].entries.front().level, 2);
  for (std::uint64_t i = 0; i < 4200; i += 7) {
    ASSERT_EQ(runs.outside_before(i * kStep + 1), i * kStep - i * (i + 1) / 2);
  }
}

TEST_F(PagesTest, ALongLineOfVersionsStaysShallowAndSmall) {
  constexpr std::size_t kLength = 4000;
  constexpr std::size_t kVersions = 600;
  std::string text = test::random_text(random, kLength);
  std::vector<Copy> copies;
  for (std::size_t version = 1; version < kVersions; ++version) {
    const bool reversed = version % 7 == 0;
    const std::string last = text.substr(text.size() - kLength);
    const Copy whole = Copy::from({text.size() - kLength}, reversed, {text.size()}, kLength);
    const TextPosition changed = whole.target + 1 + random() % (kLength - 2);
    text += reversed ? test::reverse_complement(last) : last;
    text[changed.value] = 'G';
    copies.push_back(whole.slice(whole.target, changed));
    copies.push_back(whole.slice(changed + 1, whole.end()));
  }
  TextWriter writer(Alphabet::kBases, {}, limiter);
  const auto packed = test::packed(text, Alphabet::kBases);
  writer.add({packed.data(), {0}, text.size()}, copies, out);
  writer.finish(out);

  TextReader reader(reopen(), Alphabet::kBases);
  std::vector<unsigned> depths(text.size());
  std::vector<Copy> written;
  for (TextPosition at; at.value < text.size();) at = reader.list_copies(at, written);
  for (const Copy& copy : written) {
    for (TextPosition i = copy.target; i < copy.end(); i += 1) {
      depths[i.value] = depths[copy.slice(i, i + 1).source().value] + 1;
    }
  }
  EXPECT_LE(*std::max_element(depths.begin(), depths.end()), limiter.depth());
  EXPECT_LE(limiter.depth(), limiter.limit_for(kLength));
  EXPECT_LT(container->end().value, text.size() / 60);

  symbols::PackedBuffer buffer(kLength);
  for (int i = 0; i < 200; ++i) {
    const std::size_t from = random() % (text.size() - 3 * kLength);
    const std::size_t count = 1 + random() % (3 * kLength);
    reader.read({from}, count, buffer.data());
    ASSERT_EQ(test::unpacked_bases(buffer.data(), count), text.substr(from, count));
  }
}

TEST_F(PagesTest, ATextPastThirtyTwoBitsReadsAnywhere) {
  const std::string unit = test::random_text(random, 1000);
  const auto packed = test::packed(unit, Alphabet::kBases);
  TextWriter writer(Alphabet::kBases, {}, limiter);
  writer.add({packed.data(), {0}, unit.size()}, {}, out);
  std::uint64_t size = unit.size();
  for (; size >> 32 == 0; size *= 2) writer.add_copy(Copy::from({0}, false, {size}, size), out);
  writer.finish(out);

  TextReader reader(reopen(), Alphabet::kBases);
  ASSERT_EQ(reader.size(), size);
  symbols::PackedBuffer buffer(unit.size());
  reader.read({size - 1500}, 1000, buffer.data());
  EXPECT_EQ(test::unpacked_bases(buffer.data(), 1000), unit.substr(500) + unit.substr(0, 500));
}

TEST_F(PagesTest, KeptTextReadsAlikeFromMemoryAndFromScratch) {
  KeptText kept(workspace, Alphabet::kBases);
  std::vector<std::string> texts;
  for (std::uint64_t i = 0; i < 4; ++i) {
    texts.push_back(test::random_text(random, 100'000));
    kept.add({test::packed(texts[i], Alphabet::kBases).data(), {i * 200'000}, 100'000});
  }
  EXPECT_EQ(kept.pages().counters().writes, 0);
  { const storage::Reservation evicts(budget, budget.unreserved(), "all else"); }
  storage::PageCursor own(kept.pages());
  symbols::PackedBuffer buffer(100);
  for (std::uint64_t turn = 0; turn < 8; ++turn) {
    const std::uint64_t i = turn % 4;
    const KeptText::KeptRange& range = *kept.range_after({i * 200'000});
    kept.read(range, range.begin + 777, 99, true, buffer.data(), 0, own);
    EXPECT_EQ(test::unpacked_bases(buffer.data(), 99), test::reverse_complement(texts[i].substr(777, 99)));
  }
  EXPECT_GT(kept.pages().counters().reads, 0);
  EXPECT_EQ(kept.range_after({700'000}), nullptr);
}

TEST_F(PagesTest, KeptTextReadsAnywhereWhileItsScratchGrows) {
  KeptText kept(workspace, Alphabet::kBases);
  storage::PageCursor cursor(kept.pages());
  symbols::PackedBuffer buffer(10'000);
  std::string text;
  for (int i = 0; i < 60; ++i) {
    const std::string more = test::random_text(random, 1 + random() % 30'000);
    kept.add({test::packed(more, Alphabet::kBases).data(), {text.size()}, more.size()});
    text += more;
    if (i % 4 == 0) const storage::Reservation evicts(budget, budget.unreserved(), "all else");
    for (int j = 0; j < 50; ++j) {
      const TextPosition from{text.size() - 1 - random() % (j % 2 == 0 ? text.size() : more.size())};
      const KeptText::KeptRange& range = *kept.range_after(from);
      const std::uint64_t count =
          1 + random() % std::min<std::uint64_t>(range.end - from, j % 3 == 0 ? 30'000 : 300);
      kept.read(range, from, count, false, buffer.data(), 0, cursor);
      ASSERT_EQ(test::unpacked_bases(buffer.data(), count), text.substr(from.value, count));
    }
  }
  EXPECT_GT(kept.pages().counters().reads, 0);
}

TEST_F(PagesTest, KeptTextTakesCheaperTextOnlyWhileMemoryIsPlentiful) {
  KeptText kept(workspace, Alphabet::kBases);
  EXPECT_TRUE(kept.wants(100'000, 100));
  EXPECT_FALSE(kept.wants(100'000, 10));
  const symbols::PackedBuffer half(4 * kMiB);
  kept.add({half.data(), {0}, 16 * kMiB});
  const storage::Reservation rest(budget, budget.unreserved() - 8 * kMiB, "all else");
  EXPECT_FALSE(kept.wants(100'000, 100));
  EXPECT_TRUE(kept.wants(100'000, 1000));
}

TEST_F(PagesTest, AReplayedChainOfAbsurdDepthIsRefusedBeforeTheStackRunsOut) {
  constexpr std::uint64_t kLinks = 200'000;
  for (std::uint64_t link = 1; link < kLinks; ++link) limiter.replay({{100 * link}, 100, -100}, kMaxDepth);
  EXPECT_THROW(limiter.add({{100 * kLinks}, 100, -100}, true, [](const Copy& /*range*/) {}), Malformed);
}

TEST_F(PagesTest, ALimiterThatStartsLateSplitsCopiesAsOneThatStartsAtZero) {
  constexpr TextPosition kStart{100'000};
  ChainLimiter late{workspace, kStart};
  std::vector<Copy> expected;
  std::vector<Copy> found;
  constexpr std::size_t kCopies = 3000;
  TextPosition end = kStart;
  for (std::size_t i = 0; i < kCopies; ++i) {
    const std::uint64_t length = 1 + random() % (i < 20 ? 50'000 : 600);
    const Copy copy = Copy::from(end - length - random() % 300, random() % 2 == 0, end, length);
    limiter.add(copy, false, [&](const Copy& range) { expected.push_back(range); });
    late.add(copy, false, [&](const Copy& range) { found.push_back(range); });
    end += length;
  }
  EXPECT_GT(expected.size(), kCopies);
  EXPECT_TRUE(found == expected);
}

}  // namespace
}  // namespace slpack::archive
