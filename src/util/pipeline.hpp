#pragma once

#include <functional>
#include <vector>

namespace slpack {

/// One step that every item of a pipeline passes. An item belongs to one worker from start to end, so it
/// lives in that worker's buffers and stays in its processor's cache.
struct Stage {
  enum class Order {
    /// One item at a time, in the order in which they were taken.
    kInTurn,
    kParallel,
  };
  Order order;
  std::function<void(unsigned worker)> run;
};

/// Each of `workers` threads, the caller's among them, takes an item and carries it through the stages, until
/// `take` returns false. Calls to `take` never overlap. The first exception stops all and is thrown here.
void run_pipeline(unsigned workers, const std::function<bool(unsigned worker)>& take,
                  const std::vector<Stage>& stages);

/// `requested`, or for 0 the number of processors that this process may use and that its CPU quota keeps
/// busy.
unsigned thread_count(unsigned requested);

}  // namespace slpack
