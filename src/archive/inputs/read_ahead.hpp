#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <vector>

#include "archive/inputs/step_reader.hpp"

namespace slpack::archive {

/// The steps of all the samples, in order, read and packed ahead of need by whichever threads offer to. It
/// has no thread of its own. A plain file is read by any number of threads, and a stream by one at a time.
/// Several samples are read side by side, and any number of steps are packed at once. None of that shows in
/// the steps, and an error waits until all before it has been delivered.
///
/// The earliest sample can always go on: some steps are kept for it, and so is the decoders' allowance. Later
/// samples wait unless there is spare memory for their steps and decoders.
class ReadAhead {
 public:
  /// `decoders` is held from the start, so that no cache can take it.
  ReadAhead(Operation& operation, InputList& inputs, std::uint64_t decoders, bool hides_bases);

  /// Makes room for this many threads to work, from what the budget has to spare. Comes before all else.
  void share_among(unsigned threads);
  /// Works until nothing more can be done ahead. Any threads may call it at once.
  void work();
  /// The next step, which lasts until the next call, or null at the end. One call at a time.
  const InputStep* next();

 private:
  using Lock = std::unique_lock<std::mutex>;

  struct QueuedStep {
    InputStep* step;
    bool is_ready = false;
    std::exception_ptr error = nullptr;
  };
  struct QueuedSample {
    /// Null once it has been read to its end.
    StepReader* reader = nullptr;
    bool is_busy = false;
    std::deque<QueuedStep> steps;
    /// Comes after the steps.
    std::exception_ptr error;
  };

  // All of these are called with the lock. Those that take it let go of it while they work.
  /// Does the most urgent job that can be done. False if there is none.
  bool do_job(Lock& lock);
  void open_sample(Lock& lock, bool leads);
  void read_step(Lock& lock, QueuedSample& sample, bool leads);
  /// Runs `job`, and returns what it throws. A reader that `leads` all others has the decoders' allowance.
  template <typename Job>
  std::exception_ptr run(Lock& lock, StepReader& reader, bool leads, bool is_in_turn, const Job& job);
  bool find_room(const QueuedSample& sample, bool leads);
  bool add_step();
  bool draw(storage::Reservation& memory, std::uint64_t bytes);
  void drop_first_step();

  Operation& operation_;
  InputList& inputs_;
  const bool hides_bases_;
  bool is_shared_ = false;
  /// So many steps are kept for the earliest sample.
  std::size_t kept_steps_ = 1;

  /// Guards all below, but for a reader or a step that a job is using.
  std::mutex mutex_;
  std::condition_variable changed_;
  storage::Reservation allowance_;
  storage::Reservation step_memory_;
  /// How much more may be drawn for working ahead.
  std::uint64_t spare_ = 0;
  std::deque<StepReader> readers_;
  std::vector<StepReader*> idle_readers_;
  std::deque<InputStep> steps_;
  std::vector<InputStep*> free_steps_;

  std::deque<QueuedSample> samples_;
  /// In the steps of `samples_`. One that is being read counts as full.
  std::uint64_t queued_bytes_ = 0;
  bool is_opening_ = false;
  bool has_opened_all_ = false;
  bool first_step_is_out_ = false;
  /// Spent on opening samples, and on reading the earliest if it is a stream, by any thread, since `next`
  /// last accounted for it.
  double seconds_in_turn_ = 0;

  /// Of the earliest sample. Only `next` uses it.
  RunningChecksum checksum_;
};

}  // namespace slpack::archive
