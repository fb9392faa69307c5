#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <latch>
#include <numeric>
#include <thread>

#include "util/checksum.hpp"
#include "util/copy.hpp"
#include "util/pipeline.hpp"
#include "util/serial.hpp"
#include "util/stopwatch.hpp"

namespace slpack {
namespace {

TEST(Serial, VarintsAreLeb128) {
  ByteVector bytes;
  put_varint(bytes, 624485);
  put_varint(bytes, ~std::uint64_t{0});
  EXPECT_EQ(ByteVector(bytes.begin(), bytes.begin() + 3), (ByteVector{0xE5, 0x8E, 0x26}));
  ByteReader in(bytes);
  EXPECT_EQ(in.varint(), 624485);
  EXPECT_EQ(in.varint(), ~std::uint64_t{0});
  EXPECT_THROW(in.varint(), Malformed);
}

TEST(Serial, AVarintPastSixtyFourBitsIsRefused) {
  ByteVector bytes(9, 0xFF);
  bytes.push_back(2);
  EXPECT_THROW(ByteReader(bytes).varint(), Malformed);
}

TEST(Checksum, IsXxh3WholeOrInParts) {
  EXPECT_EQ(checksum_of({}), 0x2D06800538D394C2);
  const std::string text(5000, 'x');
  RunningChecksum running;
  running.add(bytes_of(text).first(1234));
  running.add(bytes_of(text).subspan(1234));
  EXPECT_EQ(running.finish(), checksum_of(bytes_of(text)));
  EXPECT_EQ(running.finish(), checksum_of({}));
}

TEST(Copy, TheStartOfAReversedTargetComesFromTheEndOfItsSource) {
  const Copy copy = Copy::from({10}, true, {100}, 30);
  EXPECT_TRUE(copy.is_valid());
  EXPECT_EQ(copy.source().value, 10);
  EXPECT_EQ(copy.slice({100}, {105}).source().value, 35);
  EXPECT_EQ(copy.slice_by_source({10}, {15}).target.value, 125);
  EXPECT_FALSE(Copy::from({80}, false, {100}, 21).is_valid());
  EXPECT_FALSE(copy.slice({100}, {141}).is_valid());
}

TEST(Pipeline, StagesInTurnSeeTheItemsInOrder) {
  for (const unsigned workers : {1, 2, 7}) {
    std::vector<int> items(workers);
    std::vector<int> seen;
    int next = 0;
    run_pipeline(workers, [&](unsigned worker) { return (items[worker] = next++) < 500; },
                 {{Stage::Order::kParallel, [&](unsigned worker) { items[worker] += 1; }},
                  {Stage::Order::kInTurn, [&](unsigned worker) { seen.push_back(items[worker]); }}});
    std::vector<int> expected(500);
    std::iota(expected.begin(), expected.end(), 1);
    EXPECT_EQ(seen, expected);
  }
}

TEST(Pipeline, AnItemCanWaitUntilAllEarlierOnesHaveLeftLaterStages) {
  for (const PipelineSize size : {PipelineSize{1, 3}, PipelineSize{2, 5}, PipelineSize{7, 9}}) {
    std::vector<int> items(size.slots);
    std::atomic<int> worked = 0;
    int next = 0;
    int barriers = 0;
    const auto is_barrier = [&](unsigned slot) { return items[slot] % 7 == 0; };
    const auto admit = [&](unsigned slot) {
      if (!is_barrier(slot)) return;
      EXPECT_EQ(worked, 2 * items[slot]);
      ++barriers;
    };
    const auto work = [&](unsigned /*slot*/) {
      std::this_thread::yield();
      ++worked;
    };
    const PipelineTimes times = run_pipeline(
        size, [&](unsigned slot) { return (items[slot] = next++) < 700; },
        {{Stage::Order::kInTurn, admit, [&](unsigned slot) { return is_barrier(slot) ? 2U : 0U; }},
         {Stage::Order::kParallel, work},
         {Stage::Order::kParallel, work}});
    EXPECT_EQ(barriers, 100);
    EXPECT_TRUE(0 < times.longest_turn && times.longest_turn < times.in_turn && times.in_turn < times.all);
  }
}

/// Carries `count` items through the stages.
PipelineTimes run_items(unsigned threads, int count, const std::vector<Stage>& stages) {
  return run_pipeline(
      threads, [&](unsigned /*slot*/) { return count-- > 0; }, stages);
}

TEST(ShareWork, CallsEachNumberOnceWithOrWithoutAPipeline) {
  std::vector<std::atomic<int>> calls(50);
  const auto stage = [&](unsigned /*slot*/) { share_work(50, [&](unsigned number) { ++calls[number]; }); };
  stage(0);
  run_items(4, 100, {{Stage::Order::kInTurn, stage}, {Stage::Order::kParallel, stage}});
  for (const std::atomic<int>& count : calls) EXPECT_EQ(count, 201);
}

TEST(ShareWork, IdleThreadsHelpAndTheirErrorsComeBack) {
  // No part ends before all have begun, so each is on a thread of its own.
  std::latch all_begun(3);
  const auto stage = [&](unsigned /*slot*/) {
    share_work(3, [&, owner = std::this_thread::get_id()](unsigned /*number*/) {
      all_begun.arrive_and_wait();
      if (std::this_thread::get_id() != owner) throw std::runtime_error("stop");
    });
  };
  EXPECT_THROW(run_items(3, 1, {{Stage::Order::kInTurn, stage}}), std::runtime_error);
}

/// Stages that time themselves, so that every bound holds however slow the machine is.
class SpanTest : public testing::Test {
 protected:
  static constexpr int kItems = 12;

  void nap(unsigned /*slot*/) {
    const Stopwatch stopwatch;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    naps.push_back(stopwatch.seconds());
  }
  [[nodiscard]] double all_naps() const { return std::reduce(naps.begin(), naps.end()); }
  /// Whether no chain holds two naps. All other time may lie on the longest.
  [[nodiscard]] bool chains_one_nap(const PipelineTimes& times) const {
    const double longest = std::ranges::max(naps);
    return longest <= times.span && times.span <= times.all - all_naps() + longest + 1e-9;
  }

  std::vector<double> naps;
  const std::function<void(unsigned)> napping = std::bind_front(&SpanTest::nap, this);
};

TEST_F(SpanTest, ParallelWorkDoesNotAddUpThoughOneThreadDoesIt) {
  EXPECT_TRUE(chains_one_nap(run_items(1, kItems, {{Stage::Order::kParallel, napping}})));
}

TEST_F(SpanTest, NorDoesSharedWork) {
  EXPECT_TRUE(chains_one_nap(
      run_items(1, 1, {{Stage::Order::kInTurn, [&](unsigned) { share_work(kItems, napping); }}})));
}

TEST_F(SpanTest, WorkInTurnAddsUp) {
  const PipelineTimes times = run_items(3, kItems, {{Stage::Order::kInTurn, napping}});
  EXPECT_GE(times.span, all_naps());
  EXPECT_LE(times.span, times.all + 1e-9);
}

TEST_F(SpanTest, SoDoesParallelWorkBetweenBarriers) {
  const Stage barrier{Stage::Order::kInTurn, [](unsigned) {}, [](unsigned) { return 1U; }};
  const PipelineTimes times = run_items(3, kItems, {barrier, {Stage::Order::kParallel, napping}});
  EXPECT_GE(times.span, all_naps());
}

TEST(Pipeline, AnItemThatFollowsOnWaitsOnlyForTheOneBefore) {
  // In each group of three, the last two follow on. The first group cannot end until the second has.
  std::vector<int> items(8);
  std::array<std::atomic<int>, 100> done_in_group{};
  int next = 0;
  const auto work = [&](unsigned slot) {
    while (items[slot] == 0 && done_in_group[1] != 3) std::this_thread::yield();
    EXPECT_EQ(done_in_group[items[slot] / 3]++, items[slot] % 3);
  };
  run_pipeline(PipelineSize{3, 8}, [&](unsigned slot) { return (items[slot] = next++) < 300; },
               {{.order = Stage::Order::kParallel, .run = work, .follows_on = [&](unsigned slot) {
                   return items[slot] % 3 != 0;
                 }}});
  for (const std::atomic<int>& done : done_in_group) EXPECT_EQ(done, 3);
}

TEST(Pipeline, AnExceptionStopsAnEndlessSupply) {
  int passed = 0;
  const auto fail_once = [&](unsigned /*worker*/) {
    if (++passed == 20) throw std::runtime_error("stop");
  };
  EXPECT_THROW(
      run_pipeline(4, [](unsigned /*worker*/) { return true; }, {{Stage::Order::kInTurn, fail_once}}),
      std::runtime_error);
  EXPECT_EQ(passed, 20);
}

}  // namespace
}  // namespace slpack
