#include "archive/pages/run_page.hpp"

#include <algorithm>

#include "archive/pages/run_script.hpp"
#include "archive/pages/runs_by_column.hpp"
#include "text/fasta/characters.hpp"

namespace slpack::archive {
namespace {

constexpr std::size_t kListingColumns = 5;

Pinned<RunPage> run_page_at(PageReader& pages, TableOf<RunExtent> table, std::uint64_t residue) {
  return pages.get<RunPage>(pages.find(table, RunExtent::kResidues, residue), pages, table);
}

}  // namespace

std::vector<ByteVector> list_runs(TableOf<RunExtent> table, std::uint64_t start,
                                  std::span<const ResidueRun> runs) {
  NumberColumns gaps;
  NumberColumns lengths;
  ByteVector marks;
  for (const ResidueRun& run : runs) {
    gaps.add(run.begin - std::exchange(start, run.end));
    lengths.add(run.end - run.begin - 1);
    if (table == table::kOthers) marks.push_back(run.mark);
  }
  std::vector<ByteVector> columns;
  gaps.move_to(columns);
  lengths.move_to(columns);
  columns.push_back(std::move(marks));
  return columns;
}

RunPage::RunPage(const PageOf<RunExtent>& page, const Columns& columns, PageReader& pages,
                 TableOf<RunExtent> table)
    : PageOfRows(page), table_(table) {
  read_listed(columns);
  if (columns.version() == 1 || columns.size() == kListingColumns) {
    adopt(listed_);
  } else {
    ByteReader head(columns[kListingColumns]);
    const auto coding = static_cast<RunCoding>(head.byte());
    const bool may_be_long = coding == RunCoding::kByColumn && table == table::kOthers;
    count_ = head.varint();
    require(coding <= RunCoding::kByColumn && count_ <= (may_be_long ? kMaxRunsByColumn : kMaxListedRuns),
            "a page has too many runs");
    const Bytes coded = columns[kListingColumns + 1];
    if (coding == RunCoding::kByColumn) {
      // It is then no source, so a script cannot have it decoded at every jump.
      require(listed_.empty(), "a page of runs by column lists runs too");
      decoded_ = decode_by_column(coded, checked_add(page.begin(RunExtent::kResidues), head.varint()), count_,
                                  pages);
      adopt(decoded_);
    } else {
      script_.assign(coded.begin(), coded.end());
      while (!head.done()) {
        const std::uint64_t back = head.varint();
        require(back != 0 && back <= page.begin(RunExtent::kResidues) && sources_.size() < kMaxSourcePages,
                "a page of runs has a source out of range");
        sources_.push_back(page.begin(RunExtent::kResidues) - back);
      }
    }
  }
  memory_ = (listed_.size() + count_) * (sizeof(ResidueRun) + 1) + script_.size();
}

void RunPage::read_listed(const Columns& columns) {
  NumberReader gaps = columns.numbers(0);
  NumberReader lengths = columns.numbers(2);
  ByteReader marks(columns[4]);
  require(gaps.remaining() <= kMaxListedRuns, "a page has too many runs");
  listed_.resize(gaps.remaining());
  std::uint64_t end = ref.begin(RunExtent::kResidues);
  for (ResidueRun& run : listed_) {
    run.begin = checked_add(end, gaps.next());
    run.end = end = checked_add(checked_add(run.begin, lengths.next()), 1);
    run.mark = marks.done() ? 0 : marks.byte();
    require(columns.version() > 1 || !run.hides_bases(), "a run is of no letter");
  }
}

void RunPage::adopt(std::span<const ResidueRun> runs) const {
  std::uint64_t end = ref.begin(RunExtent::kResidues);
  std::uint64_t counted = ref.begin(RunExtent::kInRuns);
  require(!runs.empty() && counted <= end, "a page of runs disagrees with its directory");
  totals_.clear();
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const ResidueRun& run = runs[i];
    require(end <= run.begin && run.begin < run.end, "a page's runs are out of order");
    require(table_ == table::kOthers ? fasta::is_residue(run.letter()) : run.mark == 0,
            "a run is of no letter");
    if (i % kRunsPerTotal == 0) totals_.push_back(counted);
    counted += run.counted();
    end = run.end;
  }
  require(end == ref.end(RunExtent::kResidues) && counted == ref.end(RunExtent::kInRuns),
          "a page of runs disagrees with its directory");
  runs_ = runs;
  is_ready_ = true;
}

std::span<const ResidueRun> RunPage::runs(PageReader& pages) const {
  if (is_ready_) return runs_;
  const std::lock_guard lock(mutex_);
  if (is_ready_) return runs_;
  Pinned<RunPage> source;
  decoded_ =
      decode_script(script_, ref.begin(RunExtent::kResidues), count_, listed_, [&](std::uint64_t number) {
        require(number <= sources_.size(), "a page of runs has a source out of range");
        source = run_page_at(pages, table_, sources_[number - 1]);
        return source->listed();
      });
  adopt(decoded_);
  return runs_;
}

std::uint64_t RunPage::counted_before(std::size_t run) const {
  std::uint64_t counted = totals_[run / kRunsPerTotal];
  for (std::size_t i = run - run % kRunsPerTotal; i < run; ++i) counted += runs_[i].counted();
  return counted;
}

std::span<const ResidueRun> RunReader::runs_after(std::uint64_t residue) {
  if (!page_ || !page_->ref.covers(RunExtent::kResidues, residue)) {
    if (residue >= pages_.container().total(table_, RunExtent::kResidues)) return {};
    page_ = run_page_at(pages_, table_, residue);
  }
  const std::span<const ResidueRun> runs = page_->runs(pages_);
  return {std::partition_point(runs.begin(), runs.end(),
                               [&](const ResidueRun& run) { return run.end <= residue; }),
          runs.end()};
}

std::uint64_t RunReader::outside_before(std::uint64_t residue) {
  const std::span<const ResidueRun> runs = runs_after(residue);
  if (!runs.empty()) {
    const std::uint64_t reached =
        runs.front().hides_bases() ? residue : std::min(residue, runs.front().begin);
    return reached - page_->counted_before(page_->runs(pages_).size() - runs.size());
  }
  const std::uint64_t counted = pages_.container().total(table_, RunExtent::kInRuns);
  require(counted <= residue, "runs cover more residues than there are");
  return residue - counted;
}

}  // namespace slpack::archive
