#include "util/pipeline.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>

#include "util/nesting.hpp"
#include "util/process_limits.hpp"
#include "util/stopwatch.hpp"

namespace slpack {
namespace {

/// Step 0 of an item is `take`, and step i + 1 is stage i.
class Pipeline {
 public:
  Pipeline(PipelineSize size, const std::function<bool(unsigned)>& take, const std::vector<Stage>& stages)
      : take_(take), stages_(stages), seconds_(stages.size() + 1) {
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
        if (const std::optional<Item> item = claim(slot)) {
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

  [[nodiscard]] PipelineTimes finish() const {
    if (error_) std::rethrow_exception(error_);
    PipelineTimes times;
    for (std::size_t step = 0; step < seconds_.size(); ++step) {
      times.all += seconds_[step];
      if (!is_in_turn(step)) continue;
      times.in_turn += seconds_[step];
      times.longest_turn = std::max(times.longest_turn, seconds_[step]);
    }
    return times;
  }

 private:
  struct Item {
    unsigned slot;
    std::size_t step = 0;
    bool is_running = false;
  };

  [[nodiscard]] bool is_in_turn(std::size_t step) const {
    return step == 0 || stages_[step - 1].order == Stage::Order::kInTurn;
  }

  /// `behind` is the step of the earlier item that has come least far.
  [[nodiscard]] bool can_run(const Item& item, std::size_t behind) const {
    if (item.is_running || !is_in_turn(item.step)) return !item.is_running;
    if (behind <= item.step) return false;
    const auto& stages_to_clear = stages_[item.step - 1].stages_to_clear;
    return !stages_to_clear || behind > item.step + stages_to_clear(item.slot);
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
      chosen = &items_.emplace_back(Item{free_slots_.back()});
      free_slots_.pop_back();
    }
    chosen->is_running = true;
    return *chosen;
  }

  void advance(const Item& item, std::unique_lock<std::mutex>& lock) {
    lock.unlock();
    const Stopwatch stopwatch;
    const bool exists = item.step != 0 || take_(item.slot);
    if (item.step != 0) stages_[item.step - 1].run(item.slot);
    const double seconds = stopwatch.seconds();
    lock.lock();

    seconds_[item.step] += seconds;
    exhausted_ = exhausted_ || !exists;
    const auto place = std::ranges::find(items_, item.slot, &Item::slot);
    *place = {item.slot, item.step + 1};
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
  std::vector<double> seconds_;
  bool exhausted_ = false;
  std::exception_ptr error_;
  std::atomic<std::uint64_t> changes_ = 0;
  std::condition_variable changed_;
};

unsigned allowed_processors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<unsigned>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

PipelineTimes run_pipeline(PipelineSize size, const std::function<bool(unsigned)>& take,
                           const std::vector<Stage>& stages) {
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
  return pipeline.finish();
}

unsigned thread_count(unsigned requested) {
  if (requested != 0) return requested;
  static const std::optional<unsigned> quota = cpu_quota();
  const unsigned allowed = allowed_processors();
  return std::min(allowed, quota.value_or(allowed));
}

}  // namespace slpack
