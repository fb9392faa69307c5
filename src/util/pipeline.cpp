#include "util/pipeline.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include "util/nesting.hpp"
#include "util/process_limits.hpp"
#include "util/stopwatch.hpp"

namespace slpack {
namespace {

class Pipeline;

/// Marks the stage that this thread is in.
struct StageUnderWay {
  explicit StageUnderWay(Pipeline& owner) : pipeline(owner) {}
  StageUnderWay(const StageUnderWay&) = delete;
  StageUnderWay& operator=(const StageUnderWay&) = delete;
  ~StageUnderWay() { innermost = outer; }

  static inline thread_local StageUnderWay* innermost = nullptr;

  Pipeline& pipeline;
  StageUnderWay* outer = std::exchange(innermost, this);
  /// Of its seconds: those that are no work, and those that lie on no chain.
  double idle = 0;
  double off_chain = 0;
};

/// Step 0 of an item is `take`, and step i + 1 is stage i.
class Pipeline {
 public:
  Pipeline(PipelineSize size, const std::function<bool(unsigned)>& take, const std::vector<Stage>& stages)
      : take_(take), stages_(stages), times_(stages.size() + 1) {
    items_.reserve(size.slots);
    free_slots_.reserve(size.slots);
    for (unsigned slot = size.slots; slot-- > size.threads;) free_slots_.push_back(slot);
  }

  /// Each thread brings a slot, so that threads which fail to start leave no item without one.
  void work(unsigned own_slot) noexcept {
    const Nesting mark(Nesting::Within::kPipeline, this, callers_marks_);
    std::unique_lock lock(mutex_);
    free_slots_.push_back(own_slot);
    try {
      for (unsigned slot = own_slot; !error_ && !(exhausted_ && items_.empty());) {
        if (shared_ != nullptr && shared_->next < shared_->count) {
          help(*shared_, lock);
        } else if (const std::optional<Item> item = claim(slot)) {
          slot = item->slot;
          advance(*item, lock);
        } else {
          await_change(lock);
        }
      }
    } catch (...) {
      if (!lock) lock.lock();
      if (!error_) error_ = std::current_exception();
    }
    announce_change();
  }

  void share(StageUnderWay& stage, unsigned count, const std::function<void(unsigned)>& work) {
    const Stopwatch stopwatch;
    SharedWork shared{work, count};
    std::unique_lock lock(mutex_);
    if (shared_ == nullptr) shared_ = &shared;
    announce_change();
    while (shared.next < count) help(shared, lock);
    while (shared.ended < count) await_change(lock);
    if (shared_ == &shared) shared_ = nullptr;
    const double chain = std::max(shared.longest, shared.seconds / kPlannedThreads);
    stage.idle += stopwatch.seconds() - shared.seconds;
    stage.off_chain += stopwatch.seconds() - chain;
    if (shared.error) std::rethrow_exception(shared.error);
  }

  [[nodiscard]] PipelineTimes finish() const {
    if (error_) std::rethrow_exception(error_);
    PipelineTimes times;
    for (const StepTimes& step : times_) {
      times.all += step.all;
      times.in_turn += step.in_turn;
      times.longest_turn = std::max(times.longest_turn, step.in_turn);
      times.span = std::max(times.span, step.chain);
    }
    return times;
  }

 private:
  static constexpr unsigned kPlannedThreads = 32;

  struct Item {
    unsigned slot;
    std::uint64_t number;
    /// When its last step would have ended, had a thread always been at hand.
    double chain;
    std::size_t step = 0;
    bool is_running = false;
  };

  struct StepTimes {
    double all = 0;
    double in_turn = 0;
    /// The latest of the items that have left it.
    double chain = 0;
    /// That of each of the last items, by its number.
    std::array<double, slots_for(kPlannedThreads)> chains{};
  };

  struct SharedWork {
    const std::function<void(unsigned)>& work;
    unsigned count;
    unsigned next = 0;
    unsigned ended = 0;
    double seconds = 0;
    double longest = 0;
    std::exception_ptr error = nullptr;
  };

  void help(SharedWork& shared, std::unique_lock<std::mutex>& lock) {
    const unsigned number = shared.next++;
    lock.unlock();
    const Stopwatch stopwatch;
    std::exception_ptr error;
    try {
      shared.work(number);
    } catch (...) {
      error = std::current_exception();
    }
    const double seconds = stopwatch.seconds();
    lock.lock();
    if (error) shared.error = error;
    shared.seconds += seconds;
    shared.longest = std::max(shared.longest, seconds);
    if (++shared.ended == shared.count) announce_change();
  }

  [[nodiscard]] bool is_in_turn(std::size_t step) const {
    return step == 0 || stages_[step - 1].order == Stage::Order::kInTurn;
  }

  [[nodiscard]] bool follows_on(const Item& item) const {
    return item.step != 0 && stages_[item.step - 1].follows_on &&
           stages_[item.step - 1].follows_on(item.slot);
  }

  /// For one of `items_`.
  [[nodiscard]] bool waits_for_last(const Item& item) const {
    if (&item == items_.data() || !follows_on(item)) return false;
    const Item& last = *(&item - 1);
    return last.number + 1 == item.number && last.step <= item.step;
  }

  /// `behind` is the step of the earlier item that has come least far.
  [[nodiscard]] bool can_run(const Item& item, std::size_t behind) const {
    if (item.is_running || !is_in_turn(item.step)) return !item.is_running && !waits_for_last(item);
    return behind > item.step && behind > last_step_to_clear(item);
  }

  [[nodiscard]] std::size_t last_step_to_clear(const Item& item) const {
    if (item.step == 0 || !stages_[item.step - 1].stages_to_clear) return item.step;
    return item.step + stages_[item.step - 1].stages_to_clear(item.slot);
  }

  /// The item in `last_slot` if it can go on, or else the oldest that can, or else a new one.
  std::optional<Item> claim(unsigned last_slot) {
    Item* chosen = nullptr;
    std::size_t behind = ~std::size_t{0};
    for (Item& item : items_) {
      if ((chosen == nullptr || item.slot == last_slot) && can_run(item, behind)) chosen = &item;
      behind = std::min(behind, item.step);
    }
    if (chosen == nullptr) {
      if (exhausted_ || behind == 0 || free_slots_.empty()) return std::nullopt;
      chosen =
          &items_.emplace_back(Item{free_slots_.back(), taken_, slot_chains_[taken_ % slot_chains_.size()]});
      ++taken_;
      free_slots_.pop_back();
    }
    chosen->is_running = true;
    return *chosen;
  }

  void advance(const Item& item, std::unique_lock<std::mutex>& lock) {
    const bool in_turn = is_in_turn(item.step);
    StepTimes& times = times_[item.step];
    double start = item.chain;
    if (in_turn) start = std::max({start, times.chain, times_[last_step_to_clear(item)].chain});
    if (follows_on(item)) start = std::max(start, times.chains[(item.number - 1) % times.chains.size()]);
    lock.unlock();
    StageUnderWay stage(*this);
    const Stopwatch stopwatch;
    const bool exists = item.step != 0 || take_(item.slot);
    if (item.step != 0) stages_[item.step - 1].run(item.slot);
    const double seconds = stopwatch.seconds();
    lock.lock();
    const double chain = start + seconds - stage.off_chain;
    times.all += seconds - stage.idle;
    times.in_turn += in_turn ? seconds - stage.off_chain : 0;
    times.chain = std::max(times.chain, chain);
    times.chains[item.number % times.chains.size()] = chain;
    slot_chains_[item.number % slot_chains_.size()] = chain;
    exhausted_ = exhausted_ || !exists;
    const auto place = std::ranges::find(items_, item.slot, &Item::slot);
    *place = {item.slot, item.number, chain, item.step + 1};
    if (!exists || item.step == stages_.size()) {
      items_.erase(place);
      free_slots_.push_back(item.slot);
    }
    announce_change();
  }

  void announce_change() {
    ++changes_;
    changed_.notify_all();
  }

  void await_change(std::unique_lock<std::mutex>& lock) {
    const auto has_changed = [this, seen = changes_.load()] { return changes_ != seen; };
    // Waking a thread takes about as long as a quick item does, so a short wait is spent awake.
    constexpr int kYields = 200;
    lock.unlock();
    for (int i = 0; i < kYields && !has_changed(); ++i) std::this_thread::yield();
    lock.lock();
    changed_.wait(lock, has_changed);
  }

  const std::function<bool(unsigned)>& take_;
  const std::vector<Stage>& stages_;
  Nesting* callers_marks_ = Nesting::innermost();

  std::mutex mutex_;
  /// Oldest first.
  std::vector<Item> items_;
  std::vector<unsigned> free_slots_;
  std::uint64_t taken_ = 0;
  SharedWork* shared_ = nullptr;
  std::vector<StepTimes> times_;
  /// The chain of the item that last had each of the planned slots.
  std::array<double, slots_for(kPlannedThreads)> slot_chains_{};
  bool exhausted_ = false;
  std::exception_ptr error_;
  std::atomic<std::uint64_t> changes_ = 0;
  std::condition_variable changed_;
};

/// By how much the work and the span of this thread's pipelines so far pass the time that they took.
thread_local double extra_work = 0;
thread_local double extra_span = 0;

unsigned allowed_processors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<unsigned>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

PipelineTimes run_pipeline(PipelineSize size, const std::function<bool(unsigned)>& take,
                           const std::vector<Stage>& stages) {
  const Stopwatch stopwatch;
  Pipeline pipeline(size, take, stages);
  {
    std::vector<std::jthread> threads;
    threads.reserve(size.threads);
    for (unsigned slot = 1; slot < size.threads; ++slot) {
      try {
        threads.emplace_back([&pipeline, slot] { pipeline.work(slot); });
      } catch (const std::system_error&) {
        break;  // The result is the same on the threads that did start.
      }
    }
    pipeline.work(0);
  }
  const PipelineTimes times = pipeline.finish();
  // Otherwise its time is part of a stage's.
  if (StageUnderWay::innermost == nullptr) {
    extra_work += times.all - stopwatch.seconds();
    extra_span += times.span - stopwatch.seconds();
  }
  return times;
}

SpanMeter::SpanMeter() : all_before_(extra_work), span_before_(extra_span) {}

double SpanMeter::all() const { return seconds() + extra_work - all_before_; }

double SpanMeter::span() const { return seconds() + extra_span - span_before_; }

void share_work(unsigned count, const std::function<void(unsigned)>& work) {
  if (StageUnderWay* const stage = StageUnderWay::innermost; stage != nullptr && count > 1)
    return stage->pipeline.share(*stage, count, work);
  for (unsigned number = 0; number < count; ++number) work(number);
}

void note_out_of_turn(double working, double waiting) {
  StageUnderWay* const stage = StageUnderWay::innermost;
  if (stage == nullptr) return;
  stage->idle += waiting;
  stage->off_chain += working + waiting;
}

unsigned thread_count(unsigned requested) {
  if (requested != 0) return requested;
  static const std::optional<unsigned> quota = cpu_quota();
  const unsigned allowed = allowed_processors();
  return std::min(allowed, quota.value_or(allowed));
}

}  // namespace slpack
