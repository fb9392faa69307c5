#include "archive/read/check_tables.hpp"

namespace slpack::archive {
namespace {

void check_sample_starts(Cursor& cursor) {
  std::uint64_t plain_bytes = 0;
  cursor.for_each_sample([&](const PlacedSample& sample) {
    if (sample.bytes == 0) return;
    const LayoutPage& page = *cursor.layout.page(key::kBytes, sample.before[key::kBytes]);
    const Extents& before = page.before(page.row_at(key::kBytes, sample.before[key::kBytes]));
    for (const unsigned key : {key::kBytes, key::kRecords, key::kResidues}) {
      require(before[key] == sample.before[key], "a sample disagrees with the layout");
    }
    require(before[key::kPlainBytes] == plain_bytes, "a sample is of another kind in the layout");
    if (!sample.is_fasta) plain_bytes += sample.bytes;
  });
  require(cursor.layout.total(key::kPlainBytes) == plain_bytes, "a sample is of another kind in the layout");
}

void check_names(Cursor& cursor) {
  TableReader<NamePage> index(cursor.pages, Table::kNames);
  cursor.pages.for_each(Table::kLayout, [&](const PageRef& ref) {
    const auto page = cursor.pages.get<LayoutPage>(ref);
    for (std::size_t row = 0; row < page->size(); ++row) {
      if (page->extent(row, key::kRecords) == 0) continue;
      const std::string_view name = record_name(page->stretch(row).text);
      require(index.page(0, page->before(row)[key::kRecords])->may_hold(name, NamePage::hash_of(name)),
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
