// The queues are ours, and not those of STXXL's disk_queues. That is a singleton which is not safe to share
// between threads, and whose threads last until exit, so that a forked child would hang.

#include "storage/stxxl_queue.hpp"

#include <stxxl/bits/common/exceptions.h>
#include <stxxl/bits/io/mem_file.h>
#include <stxxl/bits/io/request_queue_impl_qwqr.h>
#include <stxxl/bits/io/serving_request.h>

#include <atomic>
#include <mutex>

namespace slpack::storage {
namespace {

thread_local bool is_queue_thread = false;

class StxxlQueue final : public RequestQueue {
 public:
  void add(const std::shared_ptr<FileTransfer>& transfer) override {
    stxxl::request_ptr request(new Request(*this, transfer));
    const std::lock_guard lock(handover_);
    queue_.add_request(request);
    request = nullptr;
    ++backlog_;
    last_ = transfer;
  }

  [[nodiscard]] std::uint32_t backlog() const override { return backlog_; }

  void drain() override {
    if (last_) last_->wait();
  }

 private:
  /// It is served through a File, so that an error keeps its type and a test can inject one.
  class Request final : public stxxl::serving_request {
   public:
    Request(StxxlQueue& owner, const std::shared_ptr<FileTransfer>& transfer)
        : serving_request({}, &owner.file_, transfer->bytes().data(), transfer->at().value,
                          transfer->bytes().size(),
                          transfer->direction() == FileTransfer::Direction::kRead ? READ : WRITE),
          owner_(owner),
          transfer_(transfer) {}

   private:
    void serve() override {
      is_queue_thread = true;
      transfer_->serve();
      const std::lock_guard lock(owner_.handover_);
      --owner_.backlog_;
      completed(false);
    }

    StxxlQueue& owner_;
    std::shared_ptr<FileTransfer> transfer_;
  };

  /// A request must name one of STXXL's files, which counts it. This one stays empty.
  stxxl::mem_file file_;
  /// Makes the queue's thread the last owner of each request. TSan cannot see STXXL's own counting of owners.
  std::mutex handover_;
  std::atomic<std::uint32_t> backlog_ = 0;
  std::shared_ptr<FileTransfer> last_;
  stxxl::request_queue_impl_qwqr queue_;
};

}  // namespace

std::unique_ptr<RequestQueue> RequestQueue::start() {
  try {
    return std::make_unique<StxxlQueue>();
  } catch (const stxxl::resource_error&) {
    return nullptr;
  }
}

bool RequestQueue::owns_this_thread() { return is_queue_thread; }

}  // namespace slpack::storage
