#pragma once

// Archives that no writer would make, with checksums that hold, so that only the decoders stand guard.

#include <string>
#include <vector>

#include "archive/container/container_writer.hpp"
#include "archive/container/page_reader.hpp"
#include "tests/support/memory_file_system.hpp"

namespace slpack::test {

/// An archive's pages, unpacked, to be changed and put together again.
struct Forgery {
  Forgery() = default;
  /// Throws if the archive does not come apart.
  explicit Forgery(std::string_view bytes) {
    MemoryFile file(std::make_shared<std::string>(bytes));
    MemoryFileSystem files;
    storage::MemoryBudget budget(16 * kMiB);
    storage::Workspace workspace{files, budget, "scratch/"};
    const archive::Container container(file, file.name());
    archive::PageReader reader(container, workspace);
    for (const archive::Table table : archive::kAllTables) {
      reader.for_each(table, [&](const archive::PageRef& page) {
        archive::PendingPage& pending = pages.emplace_back(reader.as_pending(table, page));
        pending.body.clear();
        const archive::Columns columns = reader.read_columns(page);
        for (const Bytes column : columns) pending.columns.emplace_back(column.begin(), column.end());
      });
    }
    trailer = container.trailer();
    trailer.tables = {};
  }

  /// The first page of a table.
  archive::PendingPage& page(archive::Table table) {
    return *std::ranges::find(pages, table, &archive::PendingPage::table);
  }

  [[nodiscard]] std::string bytes() const {
    const auto text = std::make_shared<std::string>();
    MemoryFile file(text);
    storage::MemoryBudget no_parity(0);
    archive::ContainerWriter writer(file, no_parity, 0);
    writer.trailer() = trailer;
    archive::ColumnPacker packer(false);
    for (archive::PendingPage pending : pages) {
      packer.pack(pending);
      writer.add(pending);
    }
    writer.finish();
    return *text;
  }

  /// Without its tables.
  archive::Trailer trailer;
  std::vector<archive::PendingPage> pages;
};

namespace forgery {

inline Bytes mend(std::string& bytes, const archive::PageRef& page) {
  const Bytes body = bytes_of(bytes).subspan(page.offset.value, page.size - archive::kChecksumSize);
  ByteVector sum;
  put_fixed(sum, archive::page_checksum(body, page.offset), archive::kChecksumSize);
  bytes.replace(page.offset.value + body.size(), sum.size(), text_of(sum));
  return body;
}

inline void mend(std::string& bytes, archive::Table table, const std::vector<archive::PageRef>& entries) {
  for (const archive::PageRef& page : entries) {
    ByteReader body(mend(bytes, page));
    if (page.level != 0) mend(bytes, table, archive::decode_entries(body, table, page));
  }
}

}  // namespace forgery

/// Puts right the checksums of the header and of all the pages that can be found.
inline std::string mended(std::string bytes) {
  if (bytes.size() < archive::kHeaderSize + archive::kFooterSize) return bytes;
  try {
    forgery::mend(bytes, {.size = archive::kHeaderSize});
    const std::uint64_t end = bytes.size() - archive::kFooterSize;
    const std::uint64_t size = archive::decode_footer(bytes_of(bytes).subspan(end));
    require(size > archive::kChecksumSize && size <= end, "no trailer");
    const archive::PageRef page{{end - size}, static_cast<std::uint32_t>(size)};
    const archive::Trailer trailer = archive::decode_trailer(forgery::mend(bytes, page), page.offset);
    for (const archive::Table table : archive::kAllTables) {
      forgery::mend(bytes, table, trailer[table].entries);
    }
  } catch (const Malformed&) {
    return bytes;
  }
  return bytes;
}

}  // namespace slpack::test
