#pragma once

#include <atomic>
#include <mutex>
#include <span>

#include "archive/container/page_reader.hpp"
#include "archive/pages/residue_run.hpp"

namespace slpack::archive {

// Runs of residues: those in lower case, those that spell T as U, and those that are not bases.

inline constexpr std::size_t kMaxListedRuns = 16384;
/// Only in the table of other letters, where an alignment has most of its bytes.
inline constexpr std::size_t kMaxRunsByColumn = 65536;

/// How a page gives its runs. One that only lists them has no such field.
enum class RunCoding : std::uint8_t { kScript, kByColumn };

/// The five columns that list runs, the first counted from residue `start`.
std::vector<ByteVector> list_runs(TableOf<RunExtent> table, std::uint64_t start,
                                  std::span<const ResidueRun> runs);

/// Safe to share between threads.
class RunPage : public PageOfRows<RunExtent> {
 public:
  RunPage(const PageOf<RunExtent>& page, const Columns& columns, PageReader& pages, TableOf<RunExtent> table);
  [[nodiscard]] std::size_t memory() const override { return memory_; }

  /// The runs that other pages may copy, laid end to end from the start of the page.
  [[nodiscard]] std::span<const ResidueRun> listed() const { return listed_; }
  /// Not empty. The last ends where the page does. A script is played on the first call, so that a page that
  /// is only a source draws in no others.
  [[nodiscard]] std::span<const ResidueRun> runs(PageReader& pages) const;
  /// RunExtent::kInRuns before one of those.
  [[nodiscard]] std::uint64_t counted_before(std::size_t run) const;

 private:
  /// A running total is kept for one run in this many.
  static constexpr std::size_t kRunsPerTotal = 16;

  void read_listed(const Columns& columns);
  void adopt(std::span<const ResidueRun> runs) const;

  const TableOf<RunExtent> table_;
  std::size_t count_ = 0;
  std::size_t memory_ = 0;
  std::vector<ResidueRun> listed_;
  ByteVector script_;
  /// A residue in each page that the script copies from.
  std::vector<std::uint64_t> sources_;

  mutable std::mutex mutex_;
  mutable std::atomic<bool> is_ready_ = false;
  mutable std::vector<ResidueRun> decoded_;
  mutable std::span<const ResidueRun> runs_;
  mutable std::vector<std::uint64_t> totals_;
};

/// One table of runs.
class RunReader {
 public:
  RunReader(PageReader& pages, TableOf<RunExtent> table) : pages_(pages), table_(table) {}

  /// The runs that end after `residue`, as far as the end of their page. Empty if there is none. The view
  /// lasts until the next call.
  std::span<const ResidueRun> runs_after(std::uint64_t residue);

  /// How many of the residues before `residue` are outside every run, or hide a base.
  std::uint64_t outside_before(std::uint64_t residue);

  /// Calls `visit` with the part of each run that lies in [begin, end).
  template <typename Visit>
  void for_each(std::uint64_t begin, std::uint64_t end, const Visit& visit) {
    while (begin < end) {
      const std::span<const ResidueRun> runs = runs_after(begin);
      if (runs.empty()) return;
      for (const ResidueRun& run : runs) {
        if (run.begin >= end) return;
        visit(ResidueRun{std::max(run.begin, begin), std::min(run.end, end), run.mark});
      }
      begin = runs.back().end;
    }
  }

 private:
  PageReader& pages_;
  TableOf<RunExtent> table_;
  Pinned<RunPage> page_;
};

}  // namespace slpack::archive
