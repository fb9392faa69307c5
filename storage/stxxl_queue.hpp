#pragma once

#include <cstdint>
#include <memory>

#include "storage/transfers.hpp"

namespace slpack::storage {

/// One of STXXL's request queues: a thread that serves transfers in order. It serves them all before it is
/// destroyed. Calls must take turns.
class RequestQueue {
 public:
  /// Null if the system refuses another thread.
  [[nodiscard]] static std::unique_ptr<RequestQueue> start();
  /// Whether the calling thread is a queue's.
  [[nodiscard]] static bool owns_this_thread();

  virtual ~RequestQueue() = default;

  virtual void add(const std::shared_ptr<FileTransfer>& transfer) = 0;
  /// Transfers added and not yet served.
  [[nodiscard]] virtual std::uint32_t backlog() const = 0;
  /// Waits for them.
  virtual void drain() = 0;
};

}  // namespace slpack::storage
