#include "archive/read/check_tables.hpp"

namespace slpack::archive {
namespace {

/// Checks that the rows of a sample are of its kind, and add up to it.
void check_rows_of(Cursor& cursor, const PlacedSample& sample) {
  const bool is_bases = alphabet_of(sample) == symbols::Alphabet::kBases;
  const Extents<LayoutExtent> expected{
      {sample.bytes, sample.records, is_bases ? sample.bases : 0, byte_symbols_of(sample)}};
  Extents<LayoutExtent> sums;
  while (sums[LayoutExtent::kBytes] < sample.bytes) {
    const std::uint64_t byte = sample.before[SampleExtent::kBytes] + sums[LayoutExtent::kBytes];
    const LayoutPage& page = *cursor.layout.page(LayoutExtent::kBytes, byte);
    for (std::size_t row = page.row_at(LayoutExtent::kBytes, byte);
         row < page.size() && sums[LayoutExtent::kBytes] < sample.bytes; ++row) {
      require(page.is_plain(row) != has_records(sample), "a sample is of another kind in the layout");
      for (const LayoutExtent extent : {LayoutExtent::kBytes, LayoutExtent::kRecords, LayoutExtent::kResidues,
                                        LayoutExtent::kByteSymbols})
        sums[extent] += page.extent(row, extent);
    }
  }
  require(sums == expected, "a sample disagrees with the layout");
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
  cursor.for_each_sample([&](const PlacedSample& sample) { check_rows_of(cursor, sample); });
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
