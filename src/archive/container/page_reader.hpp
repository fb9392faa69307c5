#pragma once

#include <functional>
#include <memory>
#include <typeinfo>

#include "archive/container/columns.hpp"
#include "archive/container/container.hpp"
#include "storage/workspace.hpp"

namespace slpack::archive {

/// A page as its readers want it.
struct DecodedPage : storage::PoolObject {
  [[nodiscard]] virtual const PageRef& place() const = 0;
};

/// A decoded page, pinned in the buffer pool. The container must outlive it.
template <typename Page>
class Pinned {
 public:
  Pinned() = default;
  explicit Pinned(storage::Pin pin) : pin_(std::move(pin)) {}

  explicit operator bool() const { return static_cast<bool>(pin_); }
  const Page& operator*() const { return static_cast<const Page&>(*pin_.data<storage::PoolObject>()); }
  const Page* operator->() const { return &**this; }

 private:
  storage::Pin pin_;
};

/// A decoded page of a table with these extents.
template <typename ItsExtent>
struct PageOfRows : DecodedPage {
  using Extent = ItsExtent;

  explicit PageOfRows(const PageOf<Extent>& page) : ref(page) {}
  [[nodiscard]] const PageRef& place() const final { return ref; }

  PageOf<Extent> ref;
};

/// One thread's way into an archive: finds pages through the directories, and decodes those that the buffer
/// pool lacks. Throws Malformed for damage.
class PageReader {
 public:
  /// For its buffers, and a page that it has decoded and the pool has not yet taken.
  static constexpr std::uint64_t kMemory = 3 * kMiB;

  PageReader(const Container& container, storage::Workspace& workspace);
  PageReader(const PageReader&) = delete;
  PageReader& operator=(const PageReader&) = delete;
  ~PageReader() { --container_.readers(); }

  /// The bytes of one text's pages that it may keep pinned, for now.
  [[nodiscard]] std::uint64_t pin_allowance() const;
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

  /// `Page(ref, columns, extra...)`, from the pool if it is there.
  template <typename Page, typename... Extra>
  Pinned<Page> get(const PageOf<typename Page::Extent>& page, Extra&&... extra) {
    return pinned<Page>(page, [&] { return std::make_unique<Page>(page, read_columns(page), extra...); });
  }

 private:
  struct Directory;

  template <typename Page, typename Decode>
  Pinned<Page> pinned(const PageRef& page, const Decode& decode) {
    storage::Pin pin = decoded_.find(page.offset.value);
    if (!pin) pin = decoded_.insert(page.offset.value, decode());
    check_is(*pin.data<storage::PoolObject>(), page, typeid(Page));
    return Pinned<Page>(std::move(pin));
  }

  static void check_is(const storage::PoolObject& found, const PageRef& page, const std::type_info& type);
  /// Leaves in `reached` each page that it comes to.
  void descend(Table table, unsigned extent, std::uint64_t value, PageRef& reached);
  Pinned<Directory> directory(Table table, const PageRef& page);
  void visit_entries(Table table, const std::vector<PageRef>& entries,
                     const std::function<void(const PageRef&)>& visit);

  const Container& container_;
  storage::Workspace& workspace_;
  storage::Reservation memory_;
  storage::PageSet& decoded_;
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
  const Pinned<Page>& page(Extent extent, std::uint64_t value) {
    if (!last_ || !last_->ref.covers(extent, value))
      last_ = pages_.get<Page>(pages_.find(table_, extent, value));
    return last_;
  }

 private:
  PageReader& pages_;
  TableOf<Extent> table_;
  Pinned<Page> last_;
};

}  // namespace slpack::archive
