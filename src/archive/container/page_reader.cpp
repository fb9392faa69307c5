#include "archive/container/page_reader.hpp"

#include <algorithm>

namespace slpack::archive {

struct PageReader::Directory : DecodedPage {
  Directory(const PageRef& page, Table table, Bytes body) : ref(page) {
    ByteReader in(body);
    entries = decode_entries(in, table, page);
    require(in.done() && !entries.empty() && entries.back().after == page.after &&
                entries.front().level + 1 == page.level && entries.back().level + 1 == page.level,
            "a directory disagrees with its parent");
  }
  [[nodiscard]] std::size_t memory() const override { return entries.size() * sizeof(PageRef); }

  [[nodiscard]] const PageRef& place() const override { return ref; }

  PageRef ref;
  std::vector<PageRef> entries;
};

PageReader::PageReader(const Container& container, storage::Workspace& workspace)
    : container_(container),
      workspace_(workspace),
      memory_(workspace.budget, kMemory, "reading an archive"),
      decoded_(container.decoded_pages(workspace.pool)) {
  ++container_.readers();
}

std::uint64_t PageReader::pin_allowance() const {
  // The pool allows for the job's threads, but a library's user may read on any number.
  const std::uint64_t planned = 2 * std::uint64_t{std::max(workspace_.threads, 2U)};
  return decoded_.pin_allowance() * planned / std::max(planned, container_.readers().load());
}

void PageReader::descend(Table table, unsigned extent, std::uint64_t value, PageRef& reached) {
  const std::vector<PageRef>* entries = &container_.trailer()[table].entries;
  Pinned<Directory> parent;
  for (;;) {
    const auto found = std::partition_point(
        entries->begin(), entries->end(), [&](const PageRef& entry) { return entry.after[extent] <= value; });
    require(found != entries->end(), "one table reaches past the end of another");
    reached = *found;
    if (reached.level == 0) return;
    parent = directory(table, reached);
    entries = &parent->entries;
  }
}

void PageReader::for_each(Table table, const std::function<void(const PageRef&)>& visit) {
  visit_entries(table, container_.trailer()[table].entries, visit);
}

void PageReader::visit_entries(Table table, const std::vector<PageRef>& entries,
                               const std::function<void(const PageRef&)>& visit) {
  for (const PageRef& entry : entries) {
    if (entry.level == 0) {
      visit(entry);
    } else {
      visit_entries(table, directory(table, entry)->entries, visit);
    }
  }
}

PendingPage PageReader::as_pending(Table table, const PageRef& page) {
  const Bytes body = container_.read(page, buffer_);
  return {table, ColumnCoding::kNone, page.extents(), {}, {body.begin(), body.end()}, container_.version()};
}

Columns PageReader::read_columns(const PageRef& page) {
  return unpacker_.unpack(container_.read(page, buffer_), container_.version());
}

Pinned<PageReader::Directory> PageReader::directory(Table table, const PageRef& page) {
  return pinned<Directory>(
      page, [&] { return std::make_unique<Directory>(page, table, container_.read(page, buffer_)); });
}

void PageReader::check_is(const storage::PoolObject& found, const PageRef& page, const std::type_info& type) {
  const PageRef& place = static_cast<const DecodedPage&>(found).place();
  require(typeid(found) == type && place.before == page.before && place.after == page.after &&
              place.level == page.level,
          "a page is listed twice");
}

}  // namespace slpack::archive
