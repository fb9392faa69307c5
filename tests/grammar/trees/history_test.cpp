#include "grammar/trees/history.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <string>
#include <thread>
#include <tuple>

#include "tests/grammar/trees/fixture.hpp"
#include "tests/support/error_of.hpp"

namespace slpack::grammar {
namespace {

using symbols::Alphabet;
using symbols::PackedBuffer;
using testing::HasSubstr;

/// One char for each symbol, holding its value.
std::string unpack(Alphabet alphabet, const PackedBuffer& packed) {
  std::string text;
  for (const std::uint8_t byte : std::span(packed.data(), packed.bytes())) {
    if (alphabet == Alphabet::kBytes) {
      text += static_cast<char>(byte);
    } else {
      for (int shift = 0; shift < 8; shift += 2) text += static_cast<char>((byte >> shift) & 3);
    }
  }
  return text;
}

PackedBuffer pack(Alphabet alphabet, const std::string& text) {
  PackedBuffer packed(symbols::packed_size(alphabet, text.size()));
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::uint64_t dibit = symbols::in_dibits(alphabet, i);
    packed.data()[dibit / 4] |= static_cast<std::uint8_t>(text[i] << (2 * (dibit % 4)));
  }
  return packed;
}

std::string oriented(std::string text, bool reversed) {
  if (!reversed) return text;
  std::ranges::reverse(text);
  for (char& base : text) base = static_cast<char>(3 - base);
  return text;
}

/// A history beside a plain string, both under the same seeded operations.
class Twin {
 public:
  Twin(Store& store, Alphabet alphabet) : history(store, alphabet), alphabet_(alphabet) {}

  void append_literals(std::uint64_t count) {
    const std::uint64_t from = random_() % 9;
    const PackedBuffer packed = noise(from + count);
    history.append_literals(packed.data(), from, count);
    text += unpack(alphabet_, packed).substr(from, count);
  }

  void append_copy(std::uint64_t from, std::uint64_t count, bool reversed) {
    history.append_copy({from}, count, reversed);
    text += oriented(text.substr(from, count), reversed);
  }

  /// Appends one block: each copy, given by its source, follows `gap` new symbols.
  void append_block(const std::vector<std::tuple<std::uint64_t, std::uint64_t, bool>>& sources,
                    std::uint64_t gap) {
    const std::uint64_t start = text.size();
    std::vector<Copy> copies;
    for (const auto& [from, count, reversed] : sources) {
      text += unpack(alphabet_, noise(gap)).substr(0, gap);
      copies.push_back(Copy::from({from}, reversed, {text.size()}, count));
      text += oriented(text.substr(from, count), reversed);
    }
    const PackedBuffer packed = pack(alphabet_, text.substr(start));
    history.append_block({packed.data(), {start}, text.size() - start}, copies);
  }

  /// Also checks that the symbols around the range keep their values.
  testing::AssertionResult reads_back(std::uint64_t from, std::uint64_t count, bool reversed) {
    const std::uint64_t at = random_() % 40;
    PackedBuffer packed = noise(at + count + 40);
    const std::string expected =
        unpack(alphabet_, packed).replace(at, count, oriented(text.substr(from, count), reversed));
    history.read({from}, count, reversed, packed.data(), at);
    if (unpack(alphabet_, packed) == expected) return testing::AssertionSuccess();
    return testing::AssertionFailure() << count << " symbols from " << from << ", reversed " << reversed;
  }

  void append_at_random() {
    if (random_() % 5 < 2) {
      append_literals(random_() % 4 != 0 ? random_() % 12 : any_size(12));
    } else if (random_() % 2 == 0) {
      append_block({any_range(), any_range()}, random_() % 3);
    } else {
      const auto [from, count, reversed] = any_range();
      append_copy(from, count, reversed);
    }
  }

  testing::AssertionResult reads_back_at_random() {
    const auto [from, count, reversed] = any_range();
    return reads_back(from, count, reversed);
  }

  History history;
  std::string text;

 private:
  std::uint64_t any_size(unsigned max_bits) { return random_() % (std::uint64_t{2} << random_() % max_bits); }

  /// Half of the ranges lie near the end, among the pending pieces.
  std::tuple<std::uint64_t, std::uint64_t, bool> any_range() {
    const std::uint64_t count = std::min<std::uint64_t>(any_size(12), text.size());
    const std::uint64_t gap = (random_() % 2 == 0 ? any_size(12) : random_()) % (text.size() - count + 1);
    return {text.size() - count - gap, count, alphabet_ == Alphabet::kBases && random_() % 2 == 0};
  }

  PackedBuffer noise(std::uint64_t count) {
    PackedBuffer packed(symbols::packed_size(alphabet_, count));
    std::generate_n(packed.data(), packed.bytes(), [&] { return static_cast<std::uint8_t>(random_()); });
    return packed;
  }

  Alphabet alphabet_;
  std::mt19937_64 random_{1};
};

/// With the one that is being filled.
std::uint64_t literal_pages(Store& store) { return store.literals().tail().page + 1; }

class HistoryTest : public GrammarTest {
 protected:
  static StoreOptions tiny(const Settings::Grammar& grammar = {}) {
    return {kTinyCache, kTinyCache, grammar};
  }
};

class EveryHistoryTest : public HistoryTest,
                         public testing::WithParamInterface<std::tuple<Tree, Schedule, Cost>> {
 protected:
  static StoreOptions options() {
    const auto [tree, schedule, cost] = GetParam();
    return tiny({.tree = tree, .schedule = schedule, .cost = cost});
  }
  static bool is_avl() { return std::get<Tree>(GetParam()) == Tree::kAvl; }
};

TEST_P(EveryHistoryTest, TwoAlphabetsInOneStoreMatchPlainStrings) {
  StoreOptions few_roots = options();
  few_roots.max_roots = 12;
  Store store(workspace, few_roots);
  Twin bases(store, Alphabet::kBases);
  Twin bytes(store, Alphabet::kBytes);
  for (int step = 0; step < 3000; ++step) {
    Twin& twin = step % 7 < 5 ? bases : bytes;
    twin.append_at_random();
    ASSERT_EQ(twin.history.end().value, twin.text.size());
    ASSERT_TRUE(twin.reads_back_at_random()) << "step " << step;
    if (step == 2000) twin.history.finish();
  }
  Census census(store.pool());
  for (Twin* twin : {&bases, &bytes}) {
    const std::uint64_t height = twin->history.finish();
    EXPECT_EQ(height, census.visit(twin->history.root()));
    EXPECT_TRUE(twin->reads_back(0, twin->text.size(), twin == &bases));
    EXPECT_TRUE(!is_avl() || census.imbalance() == 1);
  }
  const StoreCounters counters = store.counters();
  // Only the spines of sealed trees, which later joins rebuilt, are out of reach. Spans make more groups.
  EXPECT_GE(counters.rules, census.nodes());
  EXPECT_LT(2 * counters.rules, census.nodes() * (options().grammar.cost == Cost::kPageFaults ? 4 : 3));
  EXPECT_EQ(counters.rotations != 0, is_avl());
  EXPECT_GT(counters.nodes.reads, 0U);
  EXPECT_GT(counters.literals.reads, 0U);
}

TEST_P(EveryHistoryTest, LeavesOnlyTheNodesOfAFinishedGroup) {
  // A copy must be one piece, for these to make one group.
  StoreOptions whole_copies = options();
  whole_copies.grammar.cost = Cost::kRotations;
  Store store(workspace, whole_copies);
  Twin twin(store, Alphabet::kBases);
  twin.append_literals(100);
  for (std::uint64_t piece = 1; piece < 8; ++piece)
    twin.append_copy(piece, twin.text.size() - 9, piece % 2 == 0);
  twin.history.finish();
  Census census(store.pool());
  census.visit(twin.history.root());
  EXPECT_EQ(store.counters().rules, census.nodes());
  EXPECT_TRUE(twin.reads_back(0, twin.text.size(), false));
}

TEST_P(EveryHistoryTest, GoesFarPastFourBillionSymbols) {
  constexpr std::uint64_t kPeriod = 1009;
  Store store(workspace, options());
  Twin twin(store, Alphabet::kBases);
  twin.append_literals(kPeriod);
  History& history = twin.history;
  while (history.end().value < (std::uint64_t{1} << 50)) {
    history.append_copy({0}, 500, false);
    history.append_copy({500}, history.end().value - 1000, false);
  }
  const std::uint64_t half = history.end().value;
  history.append_copy({0}, half, true);
  EXPECT_LE(history.finish(), is_avl() ? 62U : 160U);

  std::mt19937_64 random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const std::uint64_t from = (random() % (half - 400)) >> (trial % 20);
    const std::string expected = (twin.text + twin.text).substr(from % kPeriod, 400);
    PackedBuffer packed(100);
    history.read({from}, 400, false, packed.data(), 0);
    ASSERT_EQ(unpack(Alphabet::kBases, packed), expected);
    history.read({2 * half - from - 400}, 400, false, packed.data(), 0);
    ASSERT_EQ(unpack(Alphabet::kBases, packed), oriented(expected, true));
  }
}

TEST_P(EveryHistoryTest, ThrowsEveryFaultOfTheScratchFile) {
  using Operation = test::FaultyFileSystem::Operation;
  for (std::uint64_t nth = 1; nth < 100; nth += 7) {
    files.fail(nth % 2 == 0 ? Operation::kRead : Operation::kWrite, nth);
    const auto build = [&] {
      Store store(workspace, options());
      Twin twin(store, Alphabet::kBases);
      for (int step = 0; step < 3000; ++step) twin.append_at_random();
      twin.history.finish();
    };
    EXPECT_THAT(test::error_of(build), HasSubstr("injected fault"));
    EXPECT_EQ(budget.unreserved(), budget.total());
  }
}

TEST_P(EveryHistoryTest, ThreadsReadASnapshotWhileTheHistoryGrows) {
  Store store(workspace, options());
  Twin twin(store, Alphabet::kBases);
  twin.append_literals(10);
  Snapshot snapshot;
  for (unsigned epoch = 0; epoch < 10; ++epoch) {
    twin.history.take_snapshot(snapshot);
    const auto read = [&, text = twin.text](unsigned seed) {
      HistoryReader reader(store, snapshot, Alphabet::kBases);
      std::mt19937_64 random(seed);
      for (unsigned i = 0; i < 60; ++i) {
        const std::uint64_t count = std::min<std::uint64_t>(random() % 400, text.size());
        // Every third read ends with the text, in its pending pieces and its last page of literals.
        const std::uint64_t from = i % 3 == 0 ? text.size() - count : random() % (text.size() - count + 1);
        PackedBuffer packed(100);
        reader.read({from}, count, i % 2 == 0, packed.data(), 0);
        ASSERT_TRUE(
            unpack(Alphabet::kBases, packed).starts_with(oriented(text.substr(from, count), i % 2 == 0)));
      }
    };
    const std::jthread one(read, 2 * epoch);
    const std::jthread other(read, 2 * epoch + 1);
    for (int step = 0; step < 100; ++step) twin.append_at_random();
    read(100 + epoch);
  }
}

INSTANTIATE_TEST_SUITE_P(Settings, EveryHistoryTest,
                         testing::Combine(testing::Values(Tree::kAvl, Tree::kTreap),
                                          testing::Values(Schedule::kSequential, Schedule::kDp,
                                                          Schedule::kGrouped),
                                          testing::Values(Cost::kRotations, Cost::kPageFaults)));

TEST_F(HistoryTest, ConsecutiveLiteralsMakeOneLeaf) {
  Store store(workspace, tiny({.group_size = 1}));
  Twin twin(store, Alphabet::kBases);
  EXPECT_EQ(twin.history.finish(), 0U);
  for (int run = 0; run < 50; ++run) {
    twin.append_literals(1);
    ASSERT_TRUE(twin.reads_back(0, twin.text.size(), run % 2 == 0));
  }
  twin.append_literals(100'000);
  EXPECT_EQ(twin.history.finish(), 0U);
  EXPECT_TRUE(twin.reads_back(0, twin.text.size(), true));
}

TEST_F(HistoryTest, APrefetchReadsJustTheLiteralPagesOfARangeInOneBatch) {
  constexpr std::uint64_t kPage = 4 * 512;
  Store store(workspace, {.literals = {32 * 512, 512}, .grammar = {.group_size = 2}});
  Twin twin(store, Alphabet::kBases);
  twin.append_literals(40 * kPage);
  twin.append_copy(3 * kPage - 1, kPage + 2, true);
  twin.append_literals(1);
  twin.append_copy(20 * kPage, 2 * kPage, false);
  twin.append_literals(40 * kPage);
  HistoryReader reader(store, twin.history, Alphabet::kBases);
  const std::uint64_t before = store.counters().literals.reads;
  const std::uint64_t batches = files.count(test::FaultyFileSystem::Operation::kRead);
  reader.prefetch(std::array{TextRange{{39 * kPage}, {42 * kPage + 3}}});
  EXPECT_EQ(files.count(test::FaultyFileSystem::Operation::kRead), batches + 1);
  EXPECT_EQ(store.counters().literals.reads, before + 5);  // 39, 2, 3, 4 and 20.
  EXPECT_TRUE(twin.reads_back(39 * kPage, 3 * kPage + 3, false));
  EXPECT_EQ(store.counters().literals.reads, before + 5);
}

TEST_F(HistoryTest, APrefetchAsksForNodePagesInBatches) {
  Store store(workspace, {});
  Twin twin(store, Alphabet::kBases);
  twin.append_literals(1000);
  for (std::uint64_t pair = 0; pair < 20'000; ++pair) twin.append_block({{pair % 500, 300, false}}, 1);
  twin.history.finish();
  { const storage::Reservation evicts(budget, budget.unreserved(), "all else"); }
  std::vector<TextRange> ranges;
  for (TextPosition at{5000}; at.value < twin.text.size() - 50; at += 100'000)
    ranges.push_back({at, at + 50});

  const auto batches = [&] { return files.count(test::FaultyFileSystem::Operation::kRead); };
  const std::uint64_t pages_before = store.counters().nodes.reads;
  const std::uint64_t before = batches();
  HistoryReader(store, twin.history, Alphabet::kBases).prefetch(ranges);
  const std::uint64_t after = batches();
  EXPECT_GT(store.counters().nodes.reads - pages_before, 5 * (after - before));
  for (const TextRange& range : ranges) EXPECT_TRUE(twin.reads_back(range.begin.value, 50, false));
  EXPECT_EQ(batches(), after);
}

TEST_F(HistoryTest, CopiesOfNeighbouringLiteralsMakeOneLeaf) {
  for (const bool reversed : {false, true}) {
    Store store(workspace, tiny());
    Twin twin(store, Alphabet::kBases);
    twin.append_literals(1000);
    twin.append_copy(reversed ? 400 : 100, 300, reversed);
    twin.append_copy(reversed ? 100 : 400, 300, reversed);
    EXPECT_EQ(twin.history.finish(), 1U);
    EXPECT_TRUE(twin.reads_back(0, twin.text.size(), false));
  }
}

TEST_F(HistoryTest, ARepeatedCopyOverManyRootsMakesFewNodes) {
  Store store(workspace, tiny({.group_size = 2}));
  Twin twin(store, Alphabet::kBases);
  for (int pair = 0; pair < 3000; ++pair) {
    twin.append_literals(3);
    twin.append_copy(0, 3, true);
  }
  twin.append_copy(7, 17'000, false);
  const std::uint64_t before = store.counters().nodes_created;
  for (std::uint64_t shift = 1; shift <= 20; ++shift) twin.append_copy(7 + 11 * shift, 17'000, false);
  EXPECT_LT(store.counters().nodes_created - before, 20U * 100U);
  EXPECT_TRUE(twin.reads_back(0, twin.text.size(), false));
}

TEST_F(HistoryTest, CopyingFromColdPagesDoesNotDirtyThem) {
  constexpr std::uint64_t kSlotsInPage = 128;
  Store store(workspace, {.nodes = {32 * 4096}, .grammar = {.schedule = Schedule::kDp}});
  Twin twin(store, Alphabet::kBases);
  twin.append_literals(1000);
  std::mt19937_64 random(3);
  for (int copy = 0; copy < 5000; ++copy) {
    twin.append_copy(random() % (twin.text.size() - 500), 500, false);
    twin.append_literals(1);
  }
  const StoreCounters counters = store.counters();
  const std::uint64_t pages = counters.rules / kSlotsInPage;
  EXPECT_GT(counters.nodes.reads, 5 * pages);
  EXPECT_LT(counters.nodes.writes, 2 * pages);
}

TEST_F(HistoryTest, NodesOnEitherSideOfTheNarrowLimitReadBack) {
  constexpr std::uint64_t kLimit = std::uint64_t{1} << 20;
  for (const std::uint64_t length : {kLimit - 1, kLimit, kLimit + 1}) {
    for (const std::uint64_t right : {std::uint64_t{1}, kLimit / 2 - 1}) {
      Store store(workspace, tiny());
      Twin twin(store, Alphabet::kBases);
      twin.append_literals(length - right);
      twin.append_copy(0, right, true);
      EXPECT_EQ(twin.history.finish(), 1U);
      EXPECT_TRUE(twin.reads_back(length - right - 50, std::min<std::uint64_t>(right + 50, 100), false));
    }
  }
}

/// Genomes that are each a mosaic of the earlier ones, with a substitution at every seam.
void append_mosaics(Twin& twin, std::uint64_t genomes, std::uint64_t length) {
  constexpr std::uint64_t kLongestCopy = 10'000;
  std::mt19937_64 random(4);
  twin.append_literals(length);
  for (std::uint64_t genome = 1; genome < genomes; ++genome) {
    std::vector<std::tuple<std::uint64_t, std::uint64_t, bool>> sources;
    for (std::uint64_t at = 0; at < length;) {
      const std::uint64_t count = std::min(length - at - 1, random() % kLongestCopy);
      const std::uint64_t parent = genome - 1 - random() % std::min<std::uint64_t>(genome, 30);
      sources.emplace_back(parent * length + at + 1, count, false);
      at += 1 + count;
    }
    twin.append_block(sources, 1);
  }
}

TEST_F(HistoryTest, PricingPageFaultsMakesLaterReadsCheaperInLittleMoreScratch) {
  constexpr std::uint64_t kGenomes = 100;
  constexpr std::uint64_t kLength = 100'000;
  struct Costs {
    std::uint64_t faults;
    std::uint64_t scratch;
  };
  const auto costs = [&](const Settings::Grammar& grammar) {
    Store store(workspace, {.nodes = {4 * 4096}, .literals = {kMiB}, .grammar = grammar});
    Twin twin(store, Alphabet::kBases);
    append_mosaics(twin, kGenomes, kLength);
    const std::uint64_t before = store.counters().nodes.reads;
    EXPECT_TRUE(twin.reads_back((kGenomes - 5) * kLength, 5 * kLength, false));
    return Costs{store.counters().nodes.reads - before,
                 store.pool().slot_count() * sizeof(NarrowNode) + literal_pages(store) * 4096};
  };
  for (const Schedule schedule : {Schedule::kSequential, Schedule::kDp, Schedule::kGrouped}) {
    const Costs plain = costs({.schedule = schedule, .cost = Cost::kRotations});
    const Costs priced = costs({.schedule = schedule});
    EXPECT_LT(3 * priced.faults, 2 * plain.faults);
    EXPECT_LT(priced.scratch, 3 * plain.scratch);
  }
}

TEST_F(HistoryTest, AShortReadTouchesAboutOnePageOfAGroupThatFillsIt) {
  constexpr std::uint64_t kReads = 1000;
  const auto faults = [&](const Settings::Grammar& grammar) {
    Store store(workspace, {.nodes = {4 * 4096}, .literals = {kMiB}, .grammar = grammar});
    Twin twin(store, Alphabet::kBases);
    twin.append_literals(1000);
    for (std::uint64_t pair = 0; pair < 10'000; ++pair) twin.append_block({{pair % 500, 500, false}}, 1);
    const std::uint64_t before = store.counters().nodes.reads;
    std::mt19937_64 random(5);
    for (std::uint64_t read = 0; read < kReads; ++read) {
      EXPECT_TRUE(twin.reads_back(random() % (twin.text.size() - 50), 50, false));
    }
    return store.counters().nodes.reads - before;
  };
  EXPECT_LE(faults({}), kReads);
  EXPECT_LE(faults({.schedule = Schedule::kDp}), kReads);
  EXPECT_GT(faults({.group_size = 240}), kReads * 12 / 10);
}

TEST_F(HistoryTest, OnlyAScheduleThatLooksAheadSpellsALeafToSaveTheNodeAfterIt) {
  constexpr std::uint64_t kCopies = 100;
  // Dearer than the node for a copy, but cheaper than that and the one for the substitution after it.
  constexpr std::uint64_t kLength = 3 * ReadPrices::kNodePrice / 2;
  const auto rules = [&](Schedule schedule) {
    Store store(workspace, tiny({.schedule = schedule, .min_shared_bytes = 0}));
    Twin twin(store, Alphabet::kBases);
    twin.append_literals(1000);
    twin.append_block({kCopies, {7, kLength, false}}, 1);
    twin.history.finish();
    EXPECT_TRUE(twin.reads_back(0, twin.text.size(), false));
    return store.counters().rules;
  };
  EXPECT_GT(rules(Schedule::kSequential), kCopies);
  EXPECT_LT(rules(Schedule::kDp), kCopies / 10);
  EXPECT_LT(rules(Schedule::kGrouped), kCopies / 10);
}

TEST_F(HistoryTest, SpellsScatteredCopiesAndSharesThoseThatFollowOneAnother) {
  constexpr std::uint64_t kPage = 4 * 4096;
  constexpr std::uint64_t kPages = 100;
  constexpr std::uint64_t kCopy = 1000;
  const auto pages_added = [&](std::uint64_t stride) {
    Store store(workspace, {.literals = {kMiB}});
    Twin twin(store, Alphabet::kBases);
    twin.append_literals(kPages * kPage);
    std::vector<std::tuple<std::uint64_t, std::uint64_t, bool>> sources;
    for (std::uint64_t copy = 0; copy < kPages; ++copy) sources.emplace_back(copy * stride, kCopy, false);
    twin.append_block(sources, 1);
    EXPECT_TRUE(twin.reads_back(kPages * kPage, kPages * kCopy, true));
    return literal_pages(store) - kPages;
  };
  EXPECT_EQ(pages_added(kPage), divide_up(kPages * (kCopy + 1), kPage));
  EXPECT_EQ(pages_added(kCopy + 1), 1U);
}

TEST_F(HistoryTest, ScratchFollowsTheCopiesAndNotTheirLength) {
  constexpr std::uint64_t kLength = 100'000;
  constexpr std::uint64_t kRepeats = 100;
  Store store(workspace, {.nodes = {kMiB}, .literals = {kMiB}});
  Twin twin(store, Alphabet::kBases);
  append_mosaics(twin, 30, kLength);
  const auto scratch = [&] {
    return store.pool().slot_count() * sizeof(NarrowNode) + literal_pages(store) * 4096;
  };
  const std::uint64_t before = scratch();
  for (std::uint64_t repeat = 0; repeat < kRepeats; ++repeat) {
    twin.append_block({{twin.text.size() - kLength, kLength, false}}, 1);
  }
  // Spelled out, a repeat would take 25,000 bytes.
  EXPECT_LT(scratch() - before, kRepeats * 1000);
}

TEST_F(HistoryTest, TheGrammarDoesNotDependOnTheCaches) {
  const auto shape = [&](const storage::PageOptions& cache) {
    Store store(workspace, {cache, cache});
    Twin twin(store, Alphabet::kBases);
    append_mosaics(twin, 30, 100'000);
    twin.history.finish();
    return std::tuple(twin.history.root(), store.counters().rules, store.counters().rotations);
  };
  EXPECT_EQ(shape(kTinyCache), shape({4 * kMiB}));
}

TEST_F(HistoryTest, TheBetterSchedulesRotateLess) {
  const auto rotations = [&](Schedule schedule) {
    Store store(workspace, {.nodes = {kMiB}, .grammar = {.schedule = schedule, .group_size = 100}});
    Twin twin(store, Alphabet::kBases);
    twin.append_literals(50);
    for (int pair = 0; pair < 2000; ++pair) {
      twin.append_copy(1, 40, false);
      twin.append_literals(1);
    }
    twin.history.finish();
    return store.counters().rotations;
  };
  EXPECT_LT(3 * rotations(Schedule::kDp), rotations(Schedule::kSequential));
  EXPECT_LT(3 * rotations(Schedule::kGrouped), rotations(Schedule::kSequential));
}

TEST_F(HistoryTest, RefusesWhatItCannotHold) {
  Store store(workspace, tiny());
  Twin twin(store, Alphabet::kBytes);
  twin.append_literals(10);
  History& history = twin.history;
  PackedBuffer packed(16);
  EXPECT_THAT(test::error_of([&] { history.append_copy({5}, 6, false); }), HasSubstr("outside"));
  EXPECT_THAT(test::error_of([&] { history.read({11}, 1, false, packed.data(), 0); }), HasSubstr("outside"));
  EXPECT_THAT(test::error_of([&] { history.append_copy({0}, 2, true); }), HasSubstr("only bases"));
  const auto keep_doubling = [&] {
    for (int step = 0; step < 64; ++step) history.append_copy({0}, history.end().value, false);
  };
  EXPECT_THAT(test::error_of(keep_doubling), HasSubstr("too long"));
  const auto huge_group = [&] {
    const Store other(workspace, tiny({.schedule = Schedule::kDp, .group_size = 4'000'000'000}));
  };
  EXPECT_THAT(test::error_of(huge_group), HasSubstr("grammar.group_size"));
}

}  // namespace
}  // namespace slpack::grammar
