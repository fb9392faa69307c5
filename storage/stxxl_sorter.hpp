#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>

#include "storage/record_sort.hpp"
#include "storage/workspace.hpp"

namespace slpack::storage {

/// STXXL's sorter, on a scratch file of its own in the workspace's folder. It starts no thread. After a call
/// has thrown, it may only be destroyed. For one thread.
///
/// It is for many records in no order, which it sorts by radix and merges in large blocks. RunSorter takes
/// any type, but compares items and reads them through a page cache one by one.
class StxxlSorter {
 public:
  /// Draws `memory` from the budget, or more if that is too little for `most_records`. `tick` is called for
  /// each block that is read or written, and may throw.
  StxxlSorter(Workspace& workspace, std::uint64_t memory, std::uint64_t most_records,
              std::function<void()> tick = {});
  ~StxxlSorter();

  void add(SortRecord record) {
    if (held_ == batch_.size()) hand_over();
    batch_[held_++] = record;
  }

  /// Ends the adding.
  void sort();

  /// The least record that is left.
  std::optional<SortRecord> next() {
    if (taken_ == held_ && !refill()) return std::nullopt;
    return batch_[taken_++];
  }

  /// Hides STXXL's types, which depend on the size of a block.
  class SortEngine;

 private:
  void hand_over();
  bool refill();

  Reservation memory_;
  std::unique_ptr<SortEngine> engine_;
  std::array<SortRecord, 256> batch_{};
  std::size_t held_ = 0;
  std::size_t taken_ = 0;
};

}  // namespace slpack::storage
