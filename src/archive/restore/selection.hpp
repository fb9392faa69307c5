#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "archive/restore/restore.hpp"
#include "runtime/operation.hpp"
#include "storage/paged_array.hpp"

namespace slpack::archive {

/// The samples to restore, in order, in a paged array. For one thread.
class SampleSelection {
 public:
  explicit SampleSelection(storage::Workspace& workspace);

  /// Joins the range to the last if it follows on from it. An empty one is dropped.
  void add(SampleRange range);

  [[nodiscard]] std::uint64_t samples() const { return samples_; }
  /// There must be a sample.
  [[nodiscard]] std::uint64_t first() { return ranges_.get(0).first; }

  /// Visits the ranges in order, some thousands at a time.
  void for_each_batch(const std::function<void(std::span<const SampleRange>)>& visit);

 private:
  storage::MemoryBudget& budget_;
  storage::PagedArray<SampleRange> ranges_;
  std::uint64_t samples_ = 0;
};

/// Adds the samples in `names`, and then those in the files `lists`, each once. With neither, it adds all.
void select_samples(Operation& operation, OpenArchive& archive, const std::vector<std::string>& names,
                    const std::vector<std::string>& lists, SampleSelection& selection);

}  // namespace slpack::archive
