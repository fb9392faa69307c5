#pragma once

// Runs of residues: those in lower case, those that spell T as U, and those that are not bases.

#include <vector>

#include "archive/container/page_reader.hpp"

namespace slpack::archive {

class RunWriter {
 public:
  /// The table's last run ends at residue `start`.
  RunWriter(TableOf<RunExtent> table, std::uint64_t start) : table_(table), page_start_(start), end_(start) {}

  /// Only the table of other letters stores `letter`.
  void add(std::uint64_t first, std::uint64_t count, std::uint8_t letter, Outbox& out);
  void finish(Outbox& out);

 private:
  TableOf<RunExtent> table_;
  std::uint64_t page_start_;
  std::uint64_t end_;
  std::uint64_t in_runs_ = 0;
  NumberColumns gaps_;
  NumberColumns lengths_;
  ByteVector letters_;
};

struct ResidueRun {
  std::uint64_t begin;
  std::uint64_t end;
  /// Residues in the table's earlier runs.
  std::uint64_t earlier;
  std::uint8_t letter;
};

struct RunPage : PageOfRows<RunExtent> {
  RunPage(const PageOf<RunExtent>& page, const Columns& columns);
  [[nodiscard]] std::size_t memory() const override { return runs.size() * sizeof(ResidueRun); }

  /// Not empty. The last run ends where the page does.
  std::vector<ResidueRun> runs;
};

/// One table of runs.
class RunReader {
 public:
  RunReader(PageReader& pages, TableOf<RunExtent> table) : reader_(pages, table) {}

  /// The runs that end after `residue`, as far as the end of their page. Empty if there is none. The view
  /// lasts until the next call.
  std::span<const ResidueRun> runs_after(std::uint64_t residue);

  /// How many of the residues before `residue` are outside every run.
  std::uint64_t outside_before(std::uint64_t residue);

  /// Calls `visit` with the part of each run that lies in [begin, end).
  template <typename Visit>
  void for_each(std::uint64_t begin, std::uint64_t end, const Visit& visit) {
    while (begin < end) {
      const std::span<const ResidueRun> runs = runs_after(begin);
      if (runs.empty()) return;
      for (const ResidueRun& run : runs) {
        if (run.begin >= end) return;
        visit(std::max(run.begin, begin), std::min(run.end, end), run.letter);
      }
      begin = runs.back().end;
    }
  }

 private:
  TableReader<RunPage> reader_;
};

}  // namespace slpack::archive
