#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "util/stopwatch.hpp"

namespace slpack {

/// One step that every item of a pipeline passes. An item has one slot from start to end, whose number tells
/// the stages which buffers are its own.
struct Stage {
  enum class Order {
    /// One item at a time, in the order in which they were taken.
    kInTurn,
    kParallel,
  };
  Order order;
  std::function<void(unsigned slot)> run;
  /// Only in turn. When an item's turn comes, this may hold it until all earlier items have left so many of
  /// the stages that follow. It must be quick, and may be asked again.
  std::function<std::size_t(unsigned slot)> stages_to_clear = {};
  /// Only in parallel. Whether an item must wait for the one before it to leave this stage. Likewise quick.
  std::function<bool(unsigned slot)> follows_on = {};
};

struct PipelineSize {
  /// The caller's is among them.
  unsigned threads;
  /// At least `threads`. With more, a thread whose item must wait for its turn can take another.
  unsigned slots = threads;
};

/// The slots that keep so many threads busy.
constexpr unsigned slots_for(unsigned threads) {
  return threads == 1 ? 1 : threads + std::max(2U, threads / 2);
}

/// Seconds spent in the stages, over all threads.
struct PipelineTimes {
  double all = 0;
  double in_turn = 0;
  /// In the longest stage that runs in turn.
  double longest_turn = 0;
  /// The longest chain of work in which each step waits for the one before: for its own item, for its turn,
  /// for stages to clear, or for one of the slots that 32 threads would have.
  double span = 0;
};

/// Takes items and carries them through the stages, until `take` returns false. Calls to `take` never
/// overlap. A thread stays with its item for as long as that can go on, so the item stays in its processor's
/// cache. The first exception stops all and is thrown here.
PipelineTimes run_pipeline(PipelineSize size, const std::function<bool(unsigned slot)>& take,
                           const std::vector<Stage>& stages);
inline PipelineTimes run_pipeline(unsigned threads, const std::function<bool(unsigned slot)>& take,
                                  const std::vector<Stage>& stages) {
  return run_pipeline(PipelineSize{threads}, take, stages);
}

/// Measures one thread's job, with the pipelines that it runs. Time outside those counts as in turn.
class SpanMeter {
 public:
  SpanMeter();

  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }
  /// As in PipelineTimes.
  [[nodiscard]] double all() const;
  [[nodiscard]] double span() const;

 private:
  Stopwatch stopwatch_;
  double all_before_;
  double span_before_;
};

/// Calls `work` with each number below `count`, in any order. Within a stage, the pipeline's idle threads
/// help.
void share_work(unsigned count, const std::function<void(unsigned)>& work);

/// Within a stage, says that it has just spent some time on `working` that an idle thread would have done
/// beforehand, and on `waiting` for such work. Neither then counts as in turn.
void note_out_of_turn(double working, double waiting);

/// `requested`, or for 0 the number of processors that this process may use and that its CPU quota keeps
/// busy.
unsigned thread_count(unsigned requested);

}  // namespace slpack
