#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

#include "storage/lazy_memory.hpp"
#include "storage/transfers.hpp"

namespace slpack::storage {

/// Pages that are read before they are needed. They wait in a ring, where new ones take the place of the
/// oldest, so a page that is read in vain pushes nothing out of the cache. For one thread.
class EarlyPages {
 public:
  struct EarlyPage {
    std::uint64_t page = 0;
    std::uint8_t* data = nullptr;
    /// The request that brings the page.
    std::shared_ptr<FileTransfer> read;
  };

  EarlyPages(Transfers& transfers, File& file, std::uint64_t page_size, std::uint64_t slots);
  ~EarlyPages();

  /// Starts one request for `count` pages, which must fit the ring. It never waits: while their slots are
  /// still being read into, it does nothing and returns null.
  std::shared_ptr<FileTransfer> start(std::uint64_t first, std::uint64_t count);

  /// Null unless the page is here or on its way.
  [[nodiscard]] const EarlyPage* find(std::uint64_t page) const {
    const auto found = slot_of_.find(page);
    return found == slot_of_.end() ? nullptr : found->second;
  }
  /// For a page that has been taken, or has changed since it was read.
  void forget(std::uint64_t page) { slot_of_.erase(page); }

 private:
  Transfers& transfers_;
  File& file_;
  const std::uint64_t page_size_;
  LazyMemory memory_;
  std::vector<EarlyPage> slots_;
  std::unordered_map<std::uint64_t, const EarlyPage*> slot_of_;
  std::uint64_t next_ = 0;
};

}  // namespace slpack::storage
