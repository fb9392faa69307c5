#include "archive/parse/spelled_reader.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "grammar/trees/history.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/packing.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::parse {
namespace {

class SpelledReaderTest : public testing::Test {
 protected:
  static constexpr std::size_t kBlock = 50'001;

  /// Adds a block to the text and the history: new bases, with short copies of earlier ones among them.
  void grow() {
    const std::size_t start = text.size();
    std::vector<Copy> copies;
    while (start != 0 && text.size() + 500 < start + kBlock) {
      const Copy& copy =
          copies.emplace_back(Copy::from({random() % (start - 400)}, false, {text.size()}, 400));
      text += text.substr(copy.source().value, copy.length) + test::random_text(random, 1 + random() % 90);
    }
    text += test::random_text(random, start + kBlock - text.size());
    const symbols::PackedBuffer packed = test::packed(text.substr(start), symbols::Alphabet::kBases);
    history.append_block({packed.data(), {start}, kBlock}, copies);
  }

  static void read_some(SpelledReader& reader, const std::string& whole, std::uint64_t seed) {
    test::Random own(seed);
    symbols::PackedBuffer buffer(kBlock);
    for (int i = 0; i < 20; ++i) {
      const std::size_t from = own() % whole.size();
      const std::size_t count = std::min<std::size_t>(1 + own() % (2U << own() % 16), whole.size() - from);
      const bool reversed = own() % 2 == 0;
      reader.prefetch(std::array{TextPosition{own() % whole.size()}, TextPosition{own() % whole.size()}});
      reader.read({from}, count, reversed, buffer.data(), 0);
      const std::string expected = whole.substr(from, count);
      EXPECT_TRUE(test::unpacked_bases(buffer.data(), count) ==
                  (reversed ? test::reverse_complement(expected) : expected));
    }
  }

  test::Random random{1};
  std::string text;
  test::TempFolder folder;
  test::FaultyFileSystem files;
  storage::MemoryBudget budget{16 * kMiB};
  storage::Workspace workspace{files, budget, folder.path(), {.direct_io = true}};
  grammar::Store store{workspace, {{32 * kKiB}, {32 * kKiB}}};
  grammar::History history{store, symbols::Alphabet::kBases};
  grammar::Snapshot snapshot;
  storage::PageSet spelled{workspace.pool, {SpelledReader::kPageBytes, 40 * kKiB}};
  SpelledReader first{store, snapshot, spelled};
  SpelledReader second{store, snapshot, spelled};
};

TEST_F(SpelledReaderTest, ThreadsReadASnapshotWhileTheHistoryGrowsAndItsPagesComeAndGo) {
  grow();
  for (int block = 0; block < 25; ++block) {
    history.take_snapshot(snapshot);
    const std::string so_far = text;
    const std::jthread one(read_some, std::ref(first), std::cref(so_far), random());
    const std::jthread other(read_some, std::ref(second), std::cref(so_far), random());
    grow();
  }
  EXPECT_GT(store.counters().nodes.reads, 0);
  EXPECT_GT(store.counters().literals.reads, 0);
}

TEST_F(SpelledReaderTest, EachReadIsCountedOnceByWhatAnsweredIt) {
  for (int block = 0; block < 25; ++block) grow();
  history.take_snapshot(snapshot);
  symbols::PackedBuffer buffer(100);
  const auto counts_after_read = [&](std::uint64_t from) {
    first.read({from}, 100, false, buffer.data(), 0);
    first.report();
    const grammar::HistoryReads reads = store.counters().reads;
    return std::array{reads.spelled, reads.resident, reads.from_disk};
  };
  using Counts = std::array<std::uint64_t, 3>;
  // The start of the text has long left the pool.
  EXPECT_EQ(counts_after_read(0), (Counts{0, 0, 1}));
  EXPECT_EQ(counts_after_read(0), (Counts{0, 1, 1}));
  const symbols::PackedBuffer packed = test::packed(text.substr(0, kBlock), symbols::Alphabet::kBases);
  second.keep({packed.data(), {0}, kBlock}, std::array{Copy::from({0}, false, {1}, kBlock)});
  EXPECT_EQ(counts_after_read(0), (Counts{1, 1, 1}));
}

TEST_F(SpelledReaderTest, ASnapshotOutlivesAFailedAppend) {
  for (int block = 0; block < 5; ++block) grow();
  history.take_snapshot(snapshot);
  const std::string so_far = text;
  files.fail(test::FaultyFileSystem::Operation::kWrite, 1);
  EXPECT_THROW(for (int block = 0; block < 20; ++block) grow(), Error);
  read_some(first, so_far, 1);
}

TEST_F(SpelledReaderTest, AllReadersFindAPageThatOneHasKept) {
  // The snapshot is empty, so the text can come only from what was kept.
  text = test::random_text(random, kBlock);
  const symbols::PackedBuffer packed = test::packed(text, symbols::Alphabet::kBases);
  first.keep({packed.data(), {1}, kBlock}, std::array{Copy::from({0}, false, {1}, kBlock)});
  const grammar::TextInPlace page = second.in_place(SpelledReader::kPageBases + 5);
  ASSERT_NE(page.packed, nullptr);
  EXPECT_EQ(page.origin, SpelledReader::kPageBases);
  EXPECT_EQ(test::unpacked_bases(page.packed, 100), text.substr(SpelledReader::kPageBases - 1, 100));
  EXPECT_EQ(spelled.peek(0), nullptr);
}

TEST_F(SpelledReaderTest, NewTextIsNotKept) {
  const symbols::PackedBuffer packed =
      test::packed(test::random_text(random, kBlock), symbols::Alphabet::kBases);
  first.keep({packed.data(), {0}, kBlock}, {});
  EXPECT_EQ(spelled.peek(1), nullptr);
}

}  // namespace
}  // namespace slpack::parse
