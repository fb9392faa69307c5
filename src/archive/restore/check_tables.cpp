#include "archive/restore/check_tables.hpp"

#include <exception>

#include "archive/read/readers.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

/// Checks that the rows of a sample add up to it. `after` has the layout's totals behind the last of them.
void check_sums(Cursor& cursor, const PlacedSample& sample, const Extents<LayoutExtent>& after) {
  const std::uint64_t start = sample.before[SampleExtent::kBytes];
  const LayoutPage& first = *cursor.layout.page(LayoutExtent::kBytes, start);
  const bool is_bases = alphabet_of(sample) == symbols::Alphabet::kBases;
  Extents<LayoutExtent> expected{
      {sample.bytes, sample.records, is_bases ? sample.bases : 0, byte_symbols_of(sample)}};
  expected += first.before(first.row_at(LayoutExtent::kBytes, start));
  require(after == expected, "a sample disagrees with the layout");
}

void check_rows(Cursor& cursor, const LayoutPage& page) {
  TableReader<NamePage> index(cursor.pages, table::kNames);
  for (std::size_t row = 0; row < page.size(); ++row) {
    const std::uint64_t byte = page.before(row, LayoutExtent::kBytes);
    const PlacedSample& sample =
        cursor.samples.page(SampleExtent::kBytes, byte)->sample_at(SampleExtent::kBytes, byte);
    require(page.is_plain(row) != has_records(sample), "a sample is of another kind in the layout");
    if (page.before(row + 1, LayoutExtent::kBytes) >= sample.before[SampleExtent::kBytes] + sample.bytes)
      check_sums(cursor, sample, page.before(row + 1));
    if (page.extent(row, LayoutExtent::kRecords) == 0) continue;
    const std::string_view name = record_name(page.stretch(row).text);
    require(index.page(NameExtent::kRecords, page.before(row, LayoutExtent::kRecords))
                ->may_hold(name, NamePage::hash_of(name)),
            "the name index misses a record");
  }
}

/// It throws the fault of the first page that has one, however many threads there are.
void check_layout(Readers& readers) {
  std::vector<PageOf<LayoutExtent>> refs(readers.size());
  std::vector<std::exception_ptr> faults(readers.size());
  const Extents<LayoutExtent> all = readers[0].pages.container().trailer().totals(table::kLayout);
  Extents<LayoutExtent> taken;
  const auto take = [&](unsigned slot) {
    if (taken == all) return false;
    refs[slot] = readers[slot].pages.find(table::kLayout, LayoutExtent::kBytes, taken[LayoutExtent::kBytes]);
    require(refs[slot].totals_before() == taken, "a stretch is empty");
    taken = refs[slot].totals_after();
    return true;
  };
  const auto check = [&](unsigned slot) {
    try {
      check_rows(readers[slot], *readers[slot].pages.get<LayoutPage>(refs[slot]));
    } catch (const Malformed&) {
      faults[slot] = std::current_exception();
    }
  };
  const auto report = [&](unsigned slot) {
    if (faults[slot]) std::rethrow_exception(faults[slot]);
  };
  run_pipeline(readers.size(), take, {{Stage::Order::kParallel, check}, {Stage::Order::kInTurn, report}});
}

}  // namespace

void check_tables(OpenArchive& archive) {
  storage::Workspace& workspace = archive.workspace();
  Readers readers(archive.container(), workspace, {archive.threads(), workspace.budget.available() / 4, 0});
  check_layout(readers);

  // Restoring decodes all the factors and rules, but for those of a sample that has no checksum.
  bool is_all_restored = true;
  readers[0].for_each_sample(
      [&](const Sample& sample) { is_all_restored = is_all_restored && sample.checksum; });
  if (is_all_restored) return;
  for (const auto alphabet : symbols::kAlphabets) {
    TextReader& text = readers[0].text(alphabet);
    std::vector<Copy> copies;
    for (TextPosition at; at.value < text.size(); copies.clear()) at = text.list_copies(at, copies);
  }
}

}  // namespace slpack::archive
