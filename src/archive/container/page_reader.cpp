#include "archive/container/page_reader.hpp"

#include <algorithm>

namespace slpack::archive {
namespace {

/// The part of kFixedMemory that is cache.
constexpr std::uint64_t kLeastCache = 2 * kMiB;

}  // namespace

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

PageReader::PageReader(const Container& container, storage::Workspace& workspace, std::uint64_t cache_limit)
    : container_(container),
      workspace_(workspace),
      memory_(workspace.budget, kFixedMemory, "reading an archive"),
      cache_limit_(cache_limit) {}

PageReader::~PageReader() {
  for (const CachedPage& slot : slots_) container_.shared_pages().remove(slot.page->place().offset);
}

void PageReader::descend(Table table, unsigned extent, std::uint64_t value, PageRef& reached) {
  const std::vector<PageRef>* entries = &container_.trailer()[table].entries;
  std::shared_ptr<const Directory> parent;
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

std::shared_ptr<const PageReader::Directory> PageReader::directory(Table table, const PageRef& page) {
  return cached<Directory>(
      page, [&] { return std::make_shared<Directory>(page, table, container_.read(page, buffer_)); });
}

std::shared_ptr<const DecodedPage> PageReader::look_up(const PageRef& page, const std::type_info& type) {
  std::shared_ptr<const DecodedPage> known;
  if (const auto own = by_offset_.find(page.offset.value); own != by_offset_.end()) {
    slots_.splice(slots_.begin(), slots_, own->second);
    known = own->second->page;
  } else {
    known = container_.shared_pages().find(page.offset);
    if (!known) return nullptr;
    known = remember(std::move(known));
  }
  const DecodedPage& decoded = *known;
  require(typeid(decoded) == type && decoded.place().before == page.before &&
              decoded.place().after == page.after && decoded.place().level == page.level,
          "a page is listed twice");
  return known;
}

std::shared_ptr<const DecodedPage> PageReader::remember(std::shared_ptr<const DecodedPage> shared) {
  // Threads that counted their uses in one place would take that cache line from each other at every use.
  const DecodedPage* decoded = shared.get();
  std::shared_ptr<const DecodedPage> page(
      decoded, [held = std::move(shared)](const DecodedPage* /*page*/) mutable { held.reset(); });
  // The allowances are for the cache's own nodes and for the holes that evictions leave in the heap.
  const std::size_t memory = page->memory() + page->memory() / 8 + 512;
  const std::uint64_t offset = page->place().offset.value;
  slots_.push_front({page, memory});
  by_offset_[offset] = slots_.begin();
  cached_bytes_ += memory;

  // A quarter of the budget is left for other threads to start in.
  const std::uint64_t grown = memory_.bytes() - kFixedMemory;
  if (cached_bytes_ > kLeastCache + grown && grown + kMiB <= cache_limit_ &&
      workspace_.budget.available() > workspace_.budget.total() / 4) {
    static_cast<void>(memory_.try_grow(kMiB));
  }
  evict_to_fit();
  return page;
}

void PageReader::evict_to_fit() {
  while (cached_bytes_ > kLeastCache + memory_.bytes() - kFixedMemory && slots_.size() > 1) {
    cached_bytes_ -= slots_.back().memory;
    by_offset_.erase(slots_.back().page->place().offset.value);
    container_.shared_pages().remove(slots_.back().page->place().offset);
    slots_.pop_back();
  }
}

}  // namespace slpack::archive
