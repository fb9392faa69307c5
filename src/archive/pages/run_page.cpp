#include "archive/pages/run_page.hpp"

#include "text/fasta/characters.hpp"

#include <algorithm>

namespace slpack::archive {
namespace {

constexpr std::size_t kRunsInPage = 4096;
constexpr std::size_t kMaxRunsInPage = 16384;

}  // namespace

void RunWriter::add(std::uint64_t first, std::uint64_t count, std::uint8_t letter, Outbox& out) {
  if (count == 0) return;
  gaps_.add(first - end_);
  lengths_.add(count - 1);
  if (table_ == table::kOthers) letters_.push_back(letter);
  end_ = first + count;
  in_runs_ += count;
  if (gaps_.first.size() == kRunsInPage) finish(out);
}

void RunWriter::finish(Outbox& out) {
  if (gaps_.first.empty()) return;
  PendingPage pending =
      PendingPage::of(table_, ColumnCoding::kRows, {{end_ - page_start_, std::exchange(in_runs_, 0)}});
  gaps_.move_to(pending.columns);
  lengths_.move_to(pending.columns);
  pending.columns.push_back(std::exchange(letters_, {}));
  out.add(std::move(pending));
  page_start_ = end_;
}

RunPage::RunPage(const PageOf<RunExtent>& page, const Columns& columns) : PageOfRows(page) {
  NumberReader gaps = columns.numbers(0);
  NumberReader lengths = columns.numbers(2);
  ByteReader letters(columns[4]);
  require(gaps.remaining() != 0 && gaps.remaining() <= kMaxRunsInPage, "a page has too many runs");
  require(std::ranges::all_of(columns[4], fasta::is_residue), "a run is of no letter");
  runs.resize(gaps.remaining());
  std::uint64_t end = page.begin(RunExtent::kResidues);
  std::uint64_t earlier = page.begin(RunExtent::kInRuns);
  for (ResidueRun& run : runs) {
    run.begin = checked_add(end, gaps.next());
    run.end = end = checked_add(checked_add(run.begin, lengths.next()), 1);
    run.earlier = earlier;
    run.letter = letters.done() ? 0 : letters.byte();
    earlier += run.end - run.begin;
  }
  require(end == page.end(RunExtent::kResidues) && earlier == page.end(RunExtent::kInRuns) &&
              page.begin(RunExtent::kInRuns) <= page.begin(RunExtent::kResidues),
          "a page of runs disagrees with its directory");
}

std::span<const ResidueRun> RunReader::runs_after(std::uint64_t residue) {
  if (residue >= reader_.total(RunExtent::kResidues)) return {};
  const std::vector<ResidueRun>& runs = reader_.page(RunExtent::kResidues, residue)->runs;
  return {std::partition_point(runs.begin(), runs.end(),
                               [&](const ResidueRun& run) { return run.end <= residue; }),
          runs.end()};
}

std::uint64_t RunReader::outside_before(std::uint64_t residue) {
  const std::span<const ResidueRun> runs = runs_after(residue);
  if (!runs.empty()) return std::min(residue, runs.front().begin) - runs.front().earlier;
  require(reader_.total(RunExtent::kInRuns) <= residue, "runs cover more residues than there are");
  return residue - reader_.total(RunExtent::kInRuns);
}

}  // namespace slpack::archive
