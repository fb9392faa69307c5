#include "archive/page_reader.hpp"

#include <algorithm>

namespace slpack::archive {
namespace {

/// The part of kBaseMemory that is cache.
constexpr std::uint64_t kBaseCache = 2 * kMiB;

}  // namespace

struct PageReader::Directory : DecodedPage {
  Directory(const PageRef& page, Table table, Bytes body) : DecodedPage(page) {
    ByteReader in(body);
    entries = decode_entries(in, table, page.begin, page.offset);
    require(in.done() && !entries.empty() && entries.back().end == page.end &&
                entries.front().level + 1 == page.level && entries.back().level + 1 == page.level,
            "a directory disagrees with its parent");
  }
  [[nodiscard]] std::size_t memory() const override { return entries.size() * sizeof(PageRef); }

  std::vector<PageRef> entries;
};

PageReader::PageReader(const Container& container, storage::MemoryBudget& budget, std::uint64_t cache_limit)
    : container_(container),
      budget_(budget),
      memory_(budget, kBaseMemory, "reading an archive"),
      cache_limit_(cache_limit) {}

void PageReader::set_cache_limit(std::uint64_t bytes) {
  cache_limit_ = bytes;
  if (memory_.bytes() - kBaseMemory > bytes) memory_.shrink(memory_.bytes() - kBaseMemory - bytes);
  evict_to_fit();
}

PageRef PageReader::find(Table table, unsigned key, std::uint64_t value) {
  const std::vector<PageRef>* entries = &container_.trailer()[table].entries;
  std::shared_ptr<const Directory> parent;
  for (;;) {
    const auto found = std::partition_point(entries->begin(), entries->end(),
                                            [&](const PageRef& entry) { return entry.end[key] <= value; });
    require(found != entries->end(), "one table reaches past the end of another");
    if (found->level == 0) return *found;
    parent = directory(table, PageRef(*found));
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

Columns PageReader::read_columns(const PageRef& page) {
  return unpacker_.unpack(container_.read(page, buffer_));
}

std::shared_ptr<const PageReader::Directory> PageReader::directory(Table table, const PageRef& page) {
  return cached<Directory>(
      page, [&] { return std::make_shared<Directory>(page, table, container_.read(page, buffer_)); });
}

const PageReader::Slot* PageReader::look_up(const PageRef& page, const void* type) {
  const auto found = by_offset_.find(page.offset.value);
  if (found == by_offset_.end()) return nullptr;
  const Slot& slot = *found->second;
  const PageRef& known = slot.page->ref;
  require(
      slot.type == type && known.begin == page.begin && known.end == page.end && known.level == page.level,
      "a page is listed twice");
  slots_.splice(slots_.begin(), slots_, found->second);
  return &slot;
}

void PageReader::remember(std::shared_ptr<const DecodedPage> page, const void* type) {
  // The allowances are for the cache's own nodes and for the holes that evictions leave in the heap.
  const std::size_t memory = page->memory() + page->memory() / 8 + 512;
  const std::uint64_t offset = page->ref.offset.value;
  slots_.push_front({std::move(page), type, memory});
  by_offset_[offset] = slots_.begin();
  cached_bytes_ += memory;

  // A quarter of the budget is left for other threads to start in.
  const std::uint64_t grown = memory_.bytes() - kBaseMemory;
  if (cached_bytes_ > kBaseCache + grown && grown + kMiB <= cache_limit_ &&
      budget_.available() > budget_.total() / 4) {
    static_cast<void>(memory_.try_grow(kMiB));
  }
  evict_to_fit();
}

void PageReader::evict_to_fit() {
  while (cached_bytes_ > kBaseCache + memory_.bytes() - kBaseMemory && slots_.size() > 1) {
    cached_bytes_ -= slots_.back().memory;
    by_offset_.erase(slots_.back().page->ref.offset.value);
    slots_.pop_back();
  }
}

}  // namespace slpack::archive
