#pragma once

#include "archive/pages/run_page.hpp"
#include "archive/write/known_runs.hpp"

namespace slpack::archive {

/// Writes one table of runs. Each page takes the smallest of three forms: a plain list, a script over earlier
/// runs, or prediction by column.
class RunWriter {
 public:
  /// Goes on after the table's last run in `trailer`. `best` makes pages that are longer to read.
  RunWriter(storage::Workspace& workspace, const Trailer& trailer, TableOf<RunExtent> table, bool best);

  /// Lets new runs be copies of those in the archive that `trailer` ends.
  void take_up(PageReader& pages);
  /// Says that the next record starts at this residue. It comes before any run that reaches past that.
  void start_record(std::uint64_t residue);
  /// Says that some records are not going to be told of.
  void pass_over_records() { record_starts_.clear(); }
  void add(ResidueRun run, Outbox& out);
  void finish(Outbox& out);

  /// With more records than this under one page, its runs are too sparse to predict each other.
  static constexpr std::size_t kMostRecords = 16384;

 private:
  [[nodiscard]] bool is_full() const;
  [[nodiscard]] std::optional<std::vector<ByteVector>> by_column() const;
  void close_page(Outbox& out);
  void emit(std::size_t count, std::vector<ByteVector> columns, Outbox& out);

  const TableOf<RunExtent> table_;
  const bool best_;
  const std::size_t most_runs_;
  storage::Reservation memory_;
  KnownRuns known_;
  std::uint64_t page_start_;
  std::vector<ResidueRun> runs_;
  /// Of the latest records, with none missing between them.
  std::vector<std::uint64_t> record_starts_;
};

/// The writers of kRunTables, in that order.
using RunWriters = std::array<RunWriter, kRunTables.size()>;
RunWriters make_run_writers(storage::Workspace& workspace, const Trailer& trailer, bool best);

}  // namespace slpack::archive
