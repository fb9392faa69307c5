#include "util/pipeline.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

#include "util/nesting.hpp"
#include "util/process_limits.hpp"

namespace slpack {
namespace {

class Pipeline {
 public:
  Pipeline(const std::function<bool(unsigned)>& take, const std::vector<Stage>& stages)
      : take_(take), stages_(stages), turns_(stages.size() + 1) {}

  void work(unsigned worker) noexcept {
    const Nesting mark(Nesting::Within::kPipeline, this, callers_marks_);
    try {
      while (carry_one(worker)) {
      }
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!error_) error_ = std::current_exception();
      failed_ = true;
      changed_.notify_all();
    }
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  using Turn = std::atomic<std::uint64_t>;

  bool carry_one(unsigned worker) {
    const std::uint64_t ticket = tickets_++;
    if (!await(turns_[0], ticket)) return false;
    const bool taken = !exhausted_ && take_(worker);
    exhausted_ = !taken;
    pass(turns_[0]);
    if (!taken) return false;
    for (std::size_t i = 0; i < stages_.size(); ++i) {
      const bool in_turn = stages_[i].order == Stage::Order::kInTurn;
      if (in_turn && !await(turns_[i + 1], ticket)) return false;
      stages_[i].run(worker);
      if (in_turn) pass(turns_[i + 1]);
    }
    return true;
  }

  bool await(const Turn& turn, std::uint64_t ticket) {
    const auto ready = [&] { return failed_ || turn == ticket; };
    // Waking a thread takes about as long as a quick item does, so a short wait is spent awake.
    constexpr int kYields = 200;
    for (int i = 0; i < kYields && !ready(); ++i) std::this_thread::yield();
    if (!ready()) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, ready);
    }
    return !failed_;
  }

  void pass(Turn& turn) {
    {
      const std::lock_guard lock(mutex_);
      ++turn;
    }
    changed_.notify_all();
  }

  const std::function<bool(unsigned)>& take_;
  const std::vector<Stage>& stages_;
  Nesting* callers_marks_ = Nesting::innermost();
  Turn tickets_ = 0;
  std::vector<Turn> turns_;
  bool exhausted_ = false;
  std::atomic<bool> failed_ = false;
  std::exception_ptr error_;
  std::mutex mutex_;
  std::condition_variable changed_;
};

unsigned allowed_processors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return static_cast<unsigned>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

void run_pipeline(unsigned workers, const std::function<bool(unsigned)>& take,
                  const std::vector<Stage>& stages) {
  Pipeline pipeline(take, stages);
  {
    std::vector<std::jthread> threads;
    threads.reserve(workers);
    for (unsigned worker = 1; worker < workers; ++worker) {
      try {
        threads.emplace_back([&pipeline, worker] { pipeline.work(worker); });
      } catch (const std::system_error&) {
        break;  // The result is the same on the threads that did start.
      }
    }
    pipeline.work(0);
  }
  pipeline.rethrow();
}

unsigned thread_count(unsigned requested) {
  if (requested != 0) return requested;
  static const std::optional<unsigned> quota = cpu_quota();
  const unsigned allowed = allowed_processors();
  return std::min(allowed, quota.value_or(allowed));
}

}  // namespace slpack
