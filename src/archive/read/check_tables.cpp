#include "archive/read/check_tables.hpp"

namespace slpack::archive {
namespace {

void check_sample_starts(Cursor& cursor) {
  std::uint64_t plain_bytes = 0;
  cursor.for_each_sample([&](const PlacedSample& sample) {
    if (sample.bytes == 0) return;
    const LayoutPage& page = *cursor.layout.page(LayoutExtent::kBytes, sample.before[SampleExtent::kBytes]);
    const Extents<LayoutExtent>& before =
        page.before(page.row_at(LayoutExtent::kBytes, sample.before[SampleExtent::kBytes]));
    require(before[LayoutExtent::kBytes] == sample.before[SampleExtent::kBytes] &&
                before[LayoutExtent::kRecords] == sample.before[SampleExtent::kRecords] &&
                before[LayoutExtent::kResidues] == sample.before[SampleExtent::kResidues],
            "a sample disagrees with the layout");
    require(before[LayoutExtent::kByteSymbols] == plain_bytes, "a sample is of another kind in the layout");
    if (alphabet_of(sample) == symbols::Alphabet::kBytes) plain_bytes += sample.bytes;
  });
  require(cursor.layout.total(LayoutExtent::kByteSymbols) == plain_bytes,
          "a sample is of another kind in the layout");
}

void check_names(Cursor& cursor) {
  TableReader<NamePage> index(cursor.pages, table::kNames);
  cursor.pages.for_each(table::kLayout, [&](const PageOf<LayoutExtent>& ref) {
    const auto page = cursor.pages.get<LayoutPage>(ref);
    for (std::size_t row = 0; row < page->size(); ++row) {
      if (page->extent(row, LayoutExtent::kRecords) == 0) continue;
      const std::string_view name = record_name(page->stretch(row).text);
      require(index.page(NameExtent::kRecords, page->before(row)[LayoutExtent::kRecords])
                  ->may_hold(name, NamePage::hash_of(name)),
              "the name index misses a record");
    }
  });
}

}  // namespace

void check_tables(Cursor& cursor) {
  check_sample_starts(cursor);
  check_names(cursor);
  // Listing a text's copies decodes all of its factors and rules, even those of a sample that is never
  // restored.
  for (const auto alphabet : symbols::kAlphabets) {
    TextReader& text = cursor.text(alphabet);
    std::vector<Copy> copies;
    for (TextPosition at; at.value < text.size(); copies.clear()) at = text.list_copies(at, copies);
  }
}

}  // namespace slpack::archive
