#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "storage/workspace.hpp"
#include "util/serial.hpp"

namespace slpack::archive {

/// Numbered rows by name, in paged arrays. A look-up touches three or four pages,
/// however many rows there are or share a name.
///
/// Building it takes a pass over all the rows, which a few look-ups would not repay. So its user scans the
/// archive instead, and counts that work here, until it comes to two passes. Safe to share between threads.
class NameTable {
 public:
  using Add = std::function<void(std::string_view name, std::uint64_t number, Bytes row)>;
  /// Gives every row to `add`. None is empty.
  using Fill = std::function<void(const Add& add)>;

  /// A pass reads `rows` rows of the archive.
  NameTable(storage::Workspace& workspace, std::uint64_t rows);
  ~NameTable();

  /// The first row with the name among the numbers [first, end), or an empty one. Nothing if the caller has
  /// to scan: the table is not due yet, or damage or a lack of memory or scratch is in its way.
  std::optional<std::string> find(std::string_view name, std::uint64_t first, std::uint64_t end,
                                  const Fill& fill);

  /// Counts a scan that compared `rows` names in the page at `page`, which has `page_rows`. The page counts
  /// as decoded anew unless the last scan was there too.
  void count_scan(std::uint64_t page, std::uint64_t page_rows, std::uint64_t rows);
  /// Counts other work, in rows decoded.
  void count(std::uint64_t rows) { work_ += rows; }

 private:
  class SortedRows;

  void put_off();

  storage::Workspace& workspace_;
  std::atomic<std::uint64_t> work_ = 0;
  std::atomic<std::uint64_t> last_page_ = 0;
  /// Guards the two below.
  std::mutex mutex_;
  std::uint64_t due_;
  std::unique_ptr<SortedRows> rows_;
};

}  // namespace slpack::archive
