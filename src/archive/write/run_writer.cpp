#include "archive/write/run_writer.hpp"

#include <algorithm>

#include "archive/pages/runs_by_column.hpp"
#include "archive/write/run_matcher.hpp"

namespace slpack::archive {
namespace {

/// A page closes at this many runs, if they span this many residues. Denser runs get longer pages, since the
/// model learns anew in each, and there are then few pages anyway.
constexpr std::size_t kRunsInPage = 2048;
constexpr std::uint64_t kResiduesInPage = kMiB;
constexpr std::size_t kLongerForBest = 8;
/// Prediction by column needs some rows above to go by.
constexpr std::size_t kFewestRecords = 4;
/// Parts of the budget for each index of runs. Masks have millions of runs, and the other tables few.
constexpr std::uint64_t kPartsPerMaskIndex = 256;
constexpr std::uint64_t kPartsPerOtherIndex = 2048;

std::vector<ByteVector> with_coding(std::vector<ByteVector> columns, RunCoding coding, std::size_t count,
                                    const std::vector<std::uint64_t>& fields, ByteVector coded) {
  ByteVector head = {static_cast<std::uint8_t>(coding)};
  put_varint(head, count);
  for (const std::uint64_t field : fields) put_varint(head, field);
  columns.push_back(std::move(head));
  columns.push_back(std::move(coded));
  return columns;
}

}  // namespace

RunWriter::RunWriter(storage::Workspace& workspace, const Trailer& trailer, TableOf<RunExtent> table,
                     bool best)
    : table_(table),
      best_(best),
      most_runs_(table != table::kOthers ? kRunsInPage
                 : best                  ? kMaxRunsByColumn
                                         : kMaxListedRuns),
      memory_(workspace.budget, most_runs_ * sizeof(ResidueRun) + kMostRecords * sizeof(std::uint64_t),
              "writing runs"),
      known_(workspace, workspace.budget.total() /
                            (table == table::kLowerCase ? kPartsPerMaskIndex : kPartsPerOtherIndex)),
      page_start_(trailer.total(table, RunExtent::kResidues)) {}

void RunWriter::take_up(PageReader& pages) {
  pages.for_each(table_, [&](const PageOf<RunExtent>& page) {
    const Columns columns = pages.read_columns(page);
    if (!columns[0].empty())
      known_.add_page(page.begin(RunExtent::kResidues), RunPage(page, columns, pages, table_).listed());
  });
}

void RunWriter::start_record(std::uint64_t residue) {
  if (record_starts_.size() == kMostRecords)
    record_starts_.erase(record_starts_.begin(), record_starts_.begin() + kMostRecords / 2);
  record_starts_.push_back(residue);
}

void RunWriter::add(ResidueRun run, Outbox& out) {
  while (run.begin < run.end) {
    // Other letters are cut where a record starts, so that they have columns. Lower case often spans whole
    // files.
    const auto next = std::ranges::upper_bound(record_starts_, run.begin);
    const bool is_cut = table_ == table::kOthers && next != record_starts_.end() && *next < run.end;
    runs_.push_back({run.begin, is_cut ? *next : run.end, run.mark});
    run.begin = runs_.back().end;
    if (is_full()) close_page(out);
  }
}

void RunWriter::finish(Outbox& out) {
  while (!runs_.empty()) close_page(out);
}

bool RunWriter::is_full() const {
  const std::size_t longer = best_ ? kLongerForBest : 1;
  return runs_.size() == most_runs_ ||
         (runs_.size() >= longer * kRunsInPage && runs_.back().end - page_start_ >= longer * kResiduesInPage);
}

std::optional<std::vector<ByteVector>> RunWriter::by_column() const {
  const auto after_first = std::ranges::upper_bound(record_starts_, runs_.front().begin);
  if (after_first == record_starts_.begin()) return std::nullopt;
  const std::span starts(after_first - 1, record_starts_.end());
  if (starts.size() < kFewestRecords) return std::nullopt;
  std::optional<ByteVector> coded = encode_by_column(runs_, starts);
  if (!coded) return std::nullopt;
  return with_coding(list_runs(table_, page_start_, {}), RunCoding::kByColumn, runs_.size(),
                     {runs_.front().begin - page_start_}, *std::move(coded));
}

void RunWriter::close_page(Outbox& out) {
  // A form that is slower to read, or that no later page can copy from, must save one byte in this many.
  constexpr double kLeastSaving = 1.0 / 16;
  const auto bytes_a_run = [](const std::vector<ByteVector>& columns, std::size_t count) {
    return static_cast<double>(estimate_packed_size(columns)) / static_cast<double>(count);
  };
  const auto runs = std::span(runs_).first(std::min(runs_.size(), kMaxListedRuns));
  std::vector<ByteVector> columns = list_runs(table_, page_start_, runs);
  double to_beat = bytes_a_run(columns, runs.size()) * (1 - kLeastSaving);

  std::optional<std::vector<ByteVector>> predicted = by_column();
  const double predicted_bytes = predicted ? bytes_a_run(*predicted, runs_.size()) : to_beat;
  // Where columns do this well the records are aligned, and a script would only take time.
  if (predicted && predicted_bytes < to_beat / 2) return emit(runs_.size(), *std::move(predicted), out);

  MatchedRuns script = match_runs(known_, page_start_, runs);
  std::span<const ResidueRun> listed = runs;
  std::size_t count = runs.size();
  if (script.listed.size() != script.count) {
    for (std::uint64_t& source : script.sources) source = page_start_ - source;
    auto scripted = with_coding(list_runs(table_, page_start_, script.listed), RunCoding::kScript,
                                script.count, script.sources, encode_script(script.edits));
    if (const double bytes = bytes_a_run(scripted, script.count); bytes < to_beat) {
      to_beat = bytes;
      columns = std::move(scripted);
      listed = script.listed;
      count = script.count;
    }
  }
  if (predicted && predicted_bytes < to_beat) return emit(runs_.size(), *std::move(predicted), out);
  known_.add_page(page_start_, listed);
  emit(count, std::move(columns), out);
}

void RunWriter::emit(std::size_t count, std::vector<ByteVector> columns, Outbox& out) {
  Extents<RunExtent> extents;
  extents[RunExtent::kResidues] = runs_[count - 1].end - page_start_;
  for (const ResidueRun& run : std::span(runs_).first(count)) extents[RunExtent::kInRuns] += run.counted();
  out.add(PendingPage::of(table_, ColumnCoding::kRows, extents, std::move(columns)));
  page_start_ = runs_[count - 1].end;
  runs_.erase(runs_.begin(), runs_.begin() + static_cast<std::ptrdiff_t>(count));
}

RunWriters make_run_writers(storage::Workspace& workspace, const Trailer& trailer, bool best) {
  return {RunWriter(workspace, trailer, kRunTables[0], best),
          RunWriter(workspace, trailer, kRunTables[1], best),
          RunWriter(workspace, trailer, kRunTables[2], best)};
}

}  // namespace slpack::archive
