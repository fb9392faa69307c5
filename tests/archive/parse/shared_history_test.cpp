#include "archive/parse/shared_history.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "tests/support/faulty_file_system.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/packing.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::parse {
namespace {

TEST(SharedHistory, ThreadsReadTheTextWhileItGrowsAndItsPagesComeAndGo) {
  constexpr std::size_t kBlock = 50'001;
  constexpr std::size_t kBlocks = 30;
  test::Random random(1);
  const std::string text = test::random_text(random, kBlocks * kBlock);
  const test::TempFolder folder;
  storage::MemoryBudget budget(16 * kMiB);
  storage::Workspace workspace{storage::real_file_system(), budget, folder.path()};
  grammar::Store store(workspace, {{16 * kKiB},
                                   {.capacity_bytes = 32 * kKiB,
                                    .read_ahead = 16 * kKiB,
                                    .write_behind = 16 * kKiB,
                                    .buffer_bytes = 256 * kKiB}});
  grammar::History history(store, symbols::Alphabet::kBases);
  SpelledPages pages(budget, kMiB);
  SharedHistory shared(history, store.literals().cache(), pages);

  const auto read_some = [&](std::uint64_t seed, std::size_t end) {
    test::Random own(seed);
    symbols::PackedBuffer buffer(kBlock);
    for (int i = 0; i < 20 && end != 0; ++i) {
      const std::size_t from = own() % end;
      const std::size_t count = std::min<std::size_t>(1 + own() % (2U << own() % 16), end - from);
      const bool reversed = own() % 2 == 0;
      shared.will_need(std::array{TextPosition{own() % end}, TextPosition{own() % end}});
      shared.read({from}, count, reversed, buffer.data(), 0);
      const std::string expected = text.substr(from, count);
      EXPECT_TRUE(test::unpacked_bases(buffer.data(), count) ==
                  (reversed ? test::reverse_complement(expected) : expected));
    }
  };
  std::uint64_t spelled = 0;
  for (std::size_t at = 0; at < text.size(); at += kBlock) {
    const std::uint64_t limit = random() % (100 * kKiB);
    pages.lend(random() % (50 * kKiB));
    pages.set_limit(limit);
    pages.tidy();
    EXPECT_LE(pages.held_bytes(), limit);
    const std::jthread first(read_some, random(), at);
    const std::jthread second(read_some, random(), at);
    const symbols::PackedBuffer packed = test::packed(text.substr(at, kBlock), symbols::Alphabet::kBases);
    shared.keep({packed.data(), {at}, kBlock});
    shared.append({packed.data(), {at}, kBlock}, {});
    spelled += shared.page_at({at + kBlock / 2}) != nullptr ? 1 : 0;
  }
  EXPECT_GT(spelled, 0);
  EXPECT_GT(pages.eviction_log().evictions(), 0);
}

TEST(SharedHistory, NoThreadReadsAGrammarThatAFailedAppendLeftBroken) {
  test::Random random(2);
  const test::TempFolder folder;
  test::FaultyFileSystem files;
  storage::MemoryBudget budget(16 * kMiB);
  storage::Workspace workspace{files, budget, folder.path()};
  grammar::Store store(workspace, {{16 * kKiB}, {16 * kKiB}});
  grammar::History history(store, symbols::Alphabet::kBases);
  SpelledPages pages(budget, 0);
  SharedHistory shared(history, store.literals().cache(), pages);
  symbols::PackedBuffer packed = test::packed(test::random_text(random, 200'000), symbols::Alphabet::kBases);

  shared.append({packed.data(), {0}, 1000}, {});
  files.fail(test::FaultyFileSystem::Operation::kWrite, 1);
  EXPECT_THROW(shared.append({packed.data(), {1000}, 200'000}, {}), Error);
  EXPECT_THROW(shared.read({0}, 10, false, packed.data(), 0), Error);
}

TEST(SpelledPages, KeepsThePagesThatAreFoundAgain) {
  storage::MemoryBudget budget(16 * kMiB);
  SpelledPages pages(budget, 400 * kKiB);
  pages.set_limit(budget.total());
  std::vector<std::uint8_t> bytes(SpelledPages::kPageBytes);
  constexpr std::uint64_t kHot = 255;
  for (std::uint64_t page = kHot; page < kHot + 200; ++page) {
    if (page % 10 == kHot % 10) pages.tidy();
    std::ranges::fill(bytes, static_cast<std::uint8_t>(page));
    pages.add(page, bytes.data());
    ASSERT_NE(pages.find(kHot), nullptr);
    EXPECT_EQ(pages.find(kHot)[SpelledPages::kPageBytes - 1], kHot);
  }
  EXPECT_EQ(pages.find(kHot + 1), nullptr);
  EXPECT_LE(budget.total() - budget.available(), 404 * kKiB);
}

}  // namespace
}  // namespace slpack::parse
