#pragma once

#include <functional>
#include <list>
#include <memory>
#include <typeinfo>
#include <unordered_map>

#include "archive/container/columns.hpp"
#include "archive/container/container.hpp"
#include "storage/workspace.hpp"

namespace slpack::archive {

/// A page as its readers want it.
struct DecodedPage {
  virtual ~DecodedPage() = default;

  [[nodiscard]] virtual const PageRef& place() const = 0;
  /// Bytes that it holds on the heap.
  [[nodiscard]] virtual std::size_t memory() const = 0;
};

/// A decoded page of a table with these extents.
template <typename ItsExtent>
struct PageOfRows : DecodedPage {
  using Extent = ItsExtent;

  explicit PageOfRows(const PageOf<Extent>& page) : ref(page) {}
  [[nodiscard]] const PageRef& place() const final { return ref; }

  PageOf<Extent> ref;
};

/// One thread's way into an archive: finds pages through the directories, and keeps the ones it has decoded
/// in an LRU cache. Throws Malformed for damage.
class PageReader {
 public:
  /// What a reader draws before its cache grows: buffers, pages in use, and the least useful cache.
  static constexpr std::uint64_t kFixedMemory = 5 * kMiB;

  /// The cache grows while the budget has room, to at most `cache_limit` more bytes.
  PageReader(const Container& container, storage::Workspace& workspace, std::uint64_t cache_limit);
  PageReader(const PageReader&) = delete;
  PageReader& operator=(const PageReader&) = delete;
  ~PageReader();

  void raise_cache_limit(std::uint64_t bytes) { cache_limit_ += bytes; }

  [[nodiscard]] const Container& container() const { return container_; }
  [[nodiscard]] storage::Workspace& workspace() const { return workspace_; }

  /// The page of `table` in which the total `extent` passes `value`.
  template <typename Extent>
  PageOf<Extent> find(TableOf<Extent> table, Extent extent, std::uint64_t value) {
    PageOf<Extent> page;
    descend(table, static_cast<unsigned>(extent), value, page);
    return page;
  }
  /// The same, or else the damaged directory on the way to it.
  template <typename Extent>
  PageOf<Extent> find_readable(TableOf<Extent> table, Extent extent, std::uint64_t value) {
    PageOf<Extent> page;
    try {
      descend(table, static_cast<unsigned>(extent), value, page);
    } catch (const Malformed&) {
      if (page.level == 0) throw;
    }
    return page;
  }
  /// Visits all the pages of rows of a table, in order.
  void for_each(Table table, const std::function<void(const PageRef&)>& visit);
  template <typename Extent, typename Visit>
  void for_each(TableOf<Extent> table, const Visit& visit) {
    for_each(Table{table.number}, [&](const PageRef& page) { visit(PageOf<Extent>{page}); });
  }

  Columns read_columns(const PageRef& page);
  /// A page as it is stored, to be written to another archive.
  PendingPage as_pending(Table table, const PageRef& page);

  /// `Page(ref, columns, extra...)`, from the cache if it is there.
  template <typename Page, typename... Extra>
  std::shared_ptr<const Page> get(const PageOf<typename Page::Extent>& page, Extra&&... extra) {
    return cached<Page>(page, [&] { return std::make_shared<Page>(page, read_columns(page), extra...); });
  }

 private:
  struct Directory;
  struct CachedPage {
    std::shared_ptr<const DecodedPage> page;
    std::size_t memory;
  };

  template <typename Page, typename Decode>
  std::shared_ptr<const Page> cached(const PageRef& page, const Decode& decode) {
    if (auto known = look_up(page, typeid(Page)))
      return std::static_pointer_cast<const Page>(std::move(known));
    std::shared_ptr<const Page> decoded = decode();
    container_.shared_pages().add(page.offset, decoded);
    return std::static_pointer_cast<const Page>(remember(std::move(decoded)));
  }
  std::shared_ptr<const DecodedPage> look_up(const PageRef& page, const std::type_info& type);
  /// Returns the pointer to hand out, whose count is this thread's own.
  std::shared_ptr<const DecodedPage> remember(std::shared_ptr<const DecodedPage> page);
  void evict_to_fit();
  /// Leaves in `reached` each page that it comes to.
  void descend(Table table, unsigned extent, std::uint64_t value, PageRef& reached);
  std::shared_ptr<const Directory> directory(Table table, const PageRef& page);
  void visit_entries(Table table, const std::vector<PageRef>& entries,
                     const std::function<void(const PageRef&)>& visit);

  const Container& container_;
  storage::Workspace& workspace_;
  storage::Reservation memory_;
  std::uint64_t cache_limit_;
  std::uint64_t cached_bytes_ = 0;
  /// Most recently used first.
  std::list<CachedPage> slots_;
  std::unordered_map<std::uint64_t, std::list<CachedPage>::iterator> by_offset_;
  ByteVector buffer_;
  ColumnUnpacker unpacker_;
};

/// The pages of one table, remembering the last so that a scan does not go through the directory.
template <typename Page>
class TableReader {
 public:
  using Extent = typename Page::Extent;

  TableReader(PageReader& pages, TableOf<Extent> table) : pages_(pages), table_(table) {}

  [[nodiscard]] std::uint64_t total(Extent extent) const { return pages_.container().total(table_, extent); }

  /// The page in which the total `extent` passes `value`. The reference lasts until the next call.
  const std::shared_ptr<const Page>& page(Extent extent, std::uint64_t value) {
    if (!last_ || !last_->ref.covers(extent, value))
      last_ = pages_.get<Page>(pages_.find(table_, extent, value));
    return last_;
  }

 private:
  PageReader& pages_;
  TableOf<Extent> table_;
  std::shared_ptr<const Page> last_;
};

}  // namespace slpack::archive
