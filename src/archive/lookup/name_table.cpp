#include "archive/lookup/name_table.hpp"

#include <algorithm>
#include <tuple>

#include "storage/string_spool.hpp"
#include "storage/stxxl_sorter.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

/// Setting up a table costs about as much as decoding this many rows.
constexpr std::uint64_t kLeastWork = 8192;

}  // namespace

class NameTable::SortedRows {
 public:
  SortedRows(storage::Workspace& workspace, const Fill& fill)
      : texts_(workspace), entries_(workspace), page_ends_(workspace) {
    const storage::MemoryBudget& budget = workspace.budget;
    storage::StxxlSorter<storage::WideRecord> sorter(workspace,
                                                     std::min(budget.total() / 16, budget.available() / 4));
    fill([&](std::string_view name, std::uint64_t number, Bytes row) {
      sorter.add({checksum_of(bytes_of(name)), number, texts_.end()});
      texts_.add(name);
      texts_.add(text_of(row));
    });
    sorter.sort();
    while (const std::optional<storage::WideRecord> record = sorter.next()) {
      const NameEntry entry{(*record)[0], (*record)[1], (*record)[2]};
      entries_.push_back(entry);
      if (entries_.size() % kEntriesInPage == 0) page_ends_.push_back(entry);
    }
  }

  std::string find(std::string_view name, std::uint64_t first, std::uint64_t end) {
    const NameEntry least{checksum_of(bytes_of(name)), first, 0};
    std::uint64_t at =
        kEntriesInPage * page_ends_.partition_point([&](const NameEntry& entry) { return entry < least; });
    const std::span<const NameEntry> page = entries_.run_at(at);
    for (at += static_cast<std::uint64_t>(std::lower_bound(page.begin(), page.end(), least) - page.begin());
         at < entries_.size(); ++at) {
      NameEntry entry = entries_.get(at);
      if (entry.hash != least.hash || entry.number >= end) break;
      if (texts_.read(entry.place) == name) return texts_.read(entry.place);
    }
    return {};
  }

 private:
  struct NameEntry {
    std::uint64_t hash;
    std::uint64_t number;
    /// Of the name, which its row follows.
    std::uint64_t place;

    friend bool operator<(const NameEntry& a, const NameEntry& b) {
      return std::tie(a.hash, a.number) < std::tie(b.hash, b.number);
    }
  };

  static constexpr std::uint64_t kEntriesInPage = storage::PageOptions().page_size / sizeof(NameEntry);

  storage::StringSpool texts_;
  storage::PagedArray<NameEntry> entries_;
  /// The last of each full page of those.
  storage::PagedArray<NameEntry> page_ends_;
};

NameTable::NameTable(storage::Workspace& workspace, std::uint64_t rows)
    : workspace_(workspace), due_(kLeastWork + 2 * rows) {}

NameTable::~NameTable() = default;

std::optional<std::string> NameTable::find(std::string_view name, std::uint64_t first, std::uint64_t end,
                                           const Fill& fill) {
  const std::lock_guard lock(mutex_);
  if (work_ < due_) return std::nullopt;
  try {
    if (!rows_) rows_ = std::make_unique<SortedRows>(workspace_, fill);
    return rows_->find(name, first, end);
  } catch (const Error&) {
    put_off();
  } catch (const Malformed&) {
    put_off();
  }
  return std::nullopt;
}

/// A scan needs no scratch, and reports damage only if it is in the way of the name that is wanted.
void NameTable::put_off() {
  rows_.reset();
  due_ = 2 * work_;
}

void NameTable::count_scan(std::uint64_t page, std::uint64_t page_rows, std::uint64_t rows) {
  constexpr std::uint64_t kComparedPerDecoded = 16;
  count(divide_up(rows, kComparedPerDecoded) + (last_page_.exchange(page) == page ? 0 : page_rows));
}

}  // namespace slpack::archive
