// The queues are ours, and not those of STXXL's disk_queues. That is a singleton which is not safe to share
// between threads, and whose threads last until exit, so that a forked child would hang.

#include <stxxl/bits/common/exceptions.h>
#include <stxxl/bits/io/mem_file.h>
#include <stxxl/bits/io/request_queue_impl_qwqr.h>
#include <stxxl/bits/io/serving_request.h>

#include <condition_variable>
#include <deque>
#include <mutex>

#include "storage/batch_reads.hpp"

namespace slpack::storage {
namespace {

class StxxlQueues final : public RequestQueues {
 public:
  void read(int descriptor, std::span<FileRun> runs) override {
    // Waking a queue costs about as much processor time as a read, so each gets several.
    constexpr std::size_t kRunsForQueue = 4;
    constexpr std::size_t kMostQueues = 12;
    std::unique_lock lock(mutex_);
    try {
      while (queues_.size() < kMostQueues && queues_.size() * kRunsForQueue < runs.size())
        queues_.emplace_back();
    } catch (const stxxl::resource_error&) {
      if (queues_.empty()) return;
    }
    std::size_t unserved = 0;
    for (; !runs.empty(); runs = runs.subspan(std::min(runs.size(), kRunsForQueue)), ++unserved) {
      stxxl::request_ptr request(
          new Request(*this, descriptor, runs.first(std::min(runs.size(), kRunsForQueue)), unserved));
      queues_[turn_++ % queues_.size()].add_request(request);
    }
    served_.wait(lock, [&] { return unserved == 0; });
  }

 private:
  class Request final : public stxxl::serving_request {
   public:
    Request(StxxlQueues& owner, int descriptor, std::span<FileRun> runs, std::size_t& unserved)
        : serving_request({}, &owner.file_, nullptr, 0, 0, READ),
          owner_(owner),
          descriptor_(descriptor),
          runs_(runs),
          unserved_(unserved) {}

   private:
    void serve() override {
      for (FileRun& run : runs_) run.is_done = read_run(descriptor_, run) == 0;
      const std::lock_guard lock(owner_.mutex_);
      completed(false);
      --unserved_;
      owner_.served_.notify_all();
    }

    StxxlQueues& owner_;
    int descriptor_;
    std::span<FileRun> runs_;
    std::size_t& unserved_;
  };

  /// A request must name one of STXXL's files, which counts it. This one stays empty.
  stxxl::mem_file file_;
  std::mutex mutex_;
  std::condition_variable served_;
  std::size_t turn_ = 0;
  std::deque<stxxl::request_queue_impl_qwqr> queues_;
};

}  // namespace

std::unique_ptr<RequestQueues> RequestQueues::make() { return std::make_unique<StxxlQueues>(); }

}  // namespace slpack::storage
