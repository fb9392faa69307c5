#pragma once

#include <functional>
#include <vector>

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
};

struct PipelineSize {
  /// The caller's is among them.
  unsigned threads;
  /// At least `threads`. With more, a thread whose item must wait for its turn can take another.
  unsigned slots = threads;
};

/// Seconds spent in the stages, over all threads.
struct PipelineTimes {
  double all = 0;
  double in_turn = 0;
  /// In the longest stage that runs in turn. Those overlap one another, so this is what bounds the speed-up.
  double longest_turn = 0;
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

/// `requested`, or for 0 the number of processors that this process may use and that its CPU quota keeps
/// busy.
unsigned thread_count(unsigned requested);

}  // namespace slpack
