#pragma once

#include <algorithm>
#include <optional>
#include <queue>
#include <vector>

#include "storage/paged_array.hpp"

namespace slpack::storage {

/// Sorts any number of items by their `<`, in bounded memory. Items that come in order form one run, so a few
/// ordered streams cost no more than their merge. For one thread.
///
/// StxxlSorter would not do for a search: it takes only 128-bit records, and must know their number first.
template <typename T>
class RunSorter {
 public:
  RunSorter(Workspace& workspace, std::uint64_t memory)
      : memory_(workspace.budget, memory / 2, "sorting"),
        most_held_(std::max<std::uint64_t>(1, memory / 2 / sizeof(T))),
        most_runs_(std::max<std::uint64_t>(2, memory / 2 / kCacheForRun)),
        spilled_(workspace) {}

  void add(const T& item) {
    if (held_.size() == most_held_) spill();
    held_.reserve(most_held_);
    held_.push_back(item);
  }

  /// Ends the adding.
  void sort() {
    spill();
    held_ = std::vector<T>();
    std::size_t first = 0;
    for (; runs_.size() - first > most_runs_; first += most_runs_) {
      start_merge(first, first + most_runs_);
      const std::uint64_t begin = spilled_.size();
      while (const std::optional<T> item = next()) spilled_.push_back(*item);
      runs_.push_back({begin, spilled_.size()});
    }
    start_merge(first, runs_.size());
  }

  /// The least item that is left.
  std::optional<T> next() {
    if (heads_.empty()) return std::nullopt;
    const RunHead head = heads_.top();
    heads_.pop();
    advance(head.rest);
    return head.item;
  }

 private:
  /// Four pages, so that a merge reads each page once.
  static constexpr std::uint64_t kCacheForRun = 4 * PageOptions().page_size;

  struct SortedRun {
    std::uint64_t begin;
    std::uint64_t end;
  };
  struct RunHead {
    T item;
    SortedRun rest;

    /// The queue has its greatest on top.
    friend bool operator<(const RunHead& a, const RunHead& b) { return b.item < a.item; }
  };

  void spill() {
    if (held_.empty()) return;
    if (!std::is_sorted(held_.begin(), held_.end())) std::sort(held_.begin(), held_.end());
    if (runs_.empty() || held_.front() < spilled_.view(spilled_.size() - 1))
      runs_.push_back({spilled_.size(), 0});
    spilled_.append(held_);
    runs_.back().end = spilled_.size();
    held_.clear();
  }

  void start_merge(std::size_t first, std::size_t end) {
    for (; first < end; ++first) advance(runs_[first]);
  }

  void advance(SortedRun run) {
    if (run.begin != run.end) heads_.push({spilled_.get(run.begin), {run.begin + 1, run.end}});
  }

  Reservation memory_;
  const std::uint64_t most_held_;
  const std::uint64_t most_runs_;
  std::vector<T> held_;
  PagedArray<T> spilled_;
  std::vector<SortedRun> runs_;
  std::priority_queue<RunHead> heads_;
};

}  // namespace slpack::storage
