#include "storage/transfers.hpp"

#include <algorithm>
#include <utility>

#include "storage/stxxl_queue.hpp"
#include "util/stopwatch.hpp"

namespace slpack::storage {

void FileTransfer::serve() noexcept {
  const Stopwatch stopwatch;
  State outcome = State::kDone;
  try {
    if (direction_ == Direction::kRead) {
      file_.read_at(at_, bytes_);
    } else {
      file_.write_at(at_, bytes_);
    }
  } catch (...) {
    owner_.keep_error(std::current_exception());
    outcome = State::kFailed;
  }
  seconds_ = stopwatch.seconds();
  {
    const std::lock_guard lock(mutex_);
    state_ = outcome;
  }
  ended_.notify_all();
}

void FileTransfer::wait() {
  if (is_over()) return;
  const Stopwatch stopwatch;
  std::unique_lock lock(mutex_);
  ended_.wait(lock, [this] { return is_over(); });
  owner_.seconds_waited_ += stopwatch.seconds();
}

Transfers::Transfers(MemoryBudget& budget) : stacks_(budget) {}

Transfers::~Transfers() = default;

bool Transfers::in_background() { return RequestQueue::owns_this_thread(); }

std::shared_ptr<FileTransfer> Transfers::start(FileTransfer::Direction direction, File& file, FileOffset at,
                                               MutableBytes bytes) {
  auto transfer = std::make_shared<FileTransfer>(*this, direction, file, at, bytes);
  const std::lock_guard lock(queues_mutex_);
  RequestQueue* const queue = direction == FileTransfer::Direction::kRead
                                  ? choose_queue(for_reads_, kMostReadQueues)
                                  : choose_queue(for_writes_, 1);
  if (queue != nullptr) {
    queue->add(transfer);
  } else {
    transfer->serve();
  }
  return transfer;
}

RequestQueue* Transfers::choose_queue(Queues& queues, std::size_t most) {
  // Waking an idle queue costs about as much processor time as the read, so a short backlog is joined first.
  constexpr std::uint32_t kShortBacklog = 4;
  for (const auto& queue : queues) {
    const std::uint32_t backlog = queue->backlog();
    if (backlog != 0 && backlog < kShortBacklog) return queue.get();
  }
  const auto found = std::ranges::min_element(queues, {}, &RequestQueue::backlog);
  RequestQueue* const best = found == queues.end() ? nullptr : found->get();
  if (best != nullptr && best->backlog() == 0) return best;
  if (queues.size() == most || system_refused_thread_ || !stacks_.try_grow(kQueueMemory)) return best;
  std::unique_ptr<RequestQueue> fresh = RequestQueue::start();
  if (fresh) return queues.emplace_back(std::move(fresh)).get();
  system_refused_thread_ = true;
  stacks_.shrink(kQueueMemory);
  return best;
}

void Transfers::finish() {
  const std::lock_guard lock(queues_mutex_);
  for (const Queues* queues : {&for_reads_, &for_writes_}) {
    for (const auto& queue : *queues) queue->drain();
  }
  check();
}

void Transfers::keep_error(std::exception_ptr error) {
  const std::lock_guard lock(error_mutex_);
  if (!error_) error_ = std::move(error);
  has_error_ = true;
}

void Transfers::throw_error() {
  const std::lock_guard lock(error_mutex_);
  has_error_ = false;
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

}  // namespace slpack::storage
