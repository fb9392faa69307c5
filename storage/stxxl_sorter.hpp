#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>

#include "storage/lazy_array.hpp"
#include "storage/record_sort.hpp"
#include "storage/workspace.hpp"

namespace slpack::storage {

/// For fields that do not fit a SortRecord. The first word decides the order, and then each next one.
using WideRecord = std::array<std::uint64_t, 4>;

/// The external sorter, for SortRecords or WideRecords. Records that fit its memory are sorted there, and
/// need no scratch. More go in sorted runs to a scratch file of its own, which STXXL merges. It starts no
/// thread. After a call has thrown, it may only be destroyed. For one thread.
template <typename Record>
class StxxlSorter {
 public:
  /// Draws `memory` from the budget, and more when that is too little to merge the records. With
  /// `most_records` it knows that at once. `tick` is called for each block that is read or written, and may
  /// throw.
  StxxlSorter(Workspace& workspace, std::uint64_t memory, std::optional<std::uint64_t> most_records = {},
              std::function<void()> tick = {});
  ~StxxlSorter();

  void add(const Record& record) {
    if (held_ == run_->size()) spill();
    (*run_)[held_++] = record;
  }

  /// Ends the adding.
  void sort();

  /// The least record that is left.
  std::optional<Record> next() {
    if (sorted_.empty() && !refill()) return std::nullopt;
    return std::exchange(sorted_, sorted_.subspan(1)).front();
  }

  /// Hides STXXL's types, which depend on the size of a block.
  class RunMerger;

 private:
  /// Draws what it takes to merge that many.
  void reserve_for(std::uint64_t records);
  std::span<Record> sort_run();
  void spill();
  bool refill();

  Workspace& workspace_;
  const std::function<void()> tick_;
  Reservation memory_;
  std::uint64_t block_size_;
  /// The bytes for records, while they are added and while they are merged.
  std::uint64_t buffers_;
  std::optional<LazyArray<Record>> run_;
  std::optional<LazyArray<Record>> spare_;
  std::size_t held_ = 0;
  std::uint64_t spilled_ = 0;
  /// Null until a run is spilled.
  std::unique_ptr<RunMerger> merger_;
  std::span<const Record> sorted_;
};

}  // namespace slpack::storage
