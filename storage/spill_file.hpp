#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "storage/cache_options.hpp"
#include "storage/early_pages.hpp"
#include "storage/fault_streams.hpp"
#include "storage/write_behind.hpp"

namespace slpack::storage {

/// The pages that have left a cache, in a scratch file that is made for the first of them. It writes behind
/// the work and reads ahead of it, as the options allow, and a read always gives what was written last. While
/// the operating system answers from its own cache, nothing is read early, since that would only cost time.
///
/// `read` and `write` throw the errors of the workspace's transfers, and lose no page by it. For one thread.
class SpillFile {
 public:
  /// What it draws from the budget, from the start.
  [[nodiscard]] static std::uint64_t memory(const CacheOptions& options);

  /// `is_resident` tells which pages the cache has, and so need not be read.
  SpillFile(Workspace& workspace, const CacheOptions& options,
            std::function<bool(std::uint64_t)> is_resident);

  /// Pages moved, including those that were read in vain.
  [[nodiscard]] std::uint64_t reads() const { return reads_; }
  [[nodiscard]] std::uint64_t writes() const { return writes_; }

  /// A page that should be written before this one, so that the file grows in order and in large blocks.
  [[nodiscard]] std::optional<std::uint64_t> due_before(std::uint64_t page) const {
    return plan_.write_block != 0 && end_ < page ? std::optional(end_) : std::nullopt;
  }
  void write(std::uint64_t page, const std::uint8_t* data);
  /// For a page that has been written. Returns about how many seconds that cost.
  double read(std::uint64_t page, std::uint8_t* into);

  /// Whether `will_need` would do anything.
  [[nodiscard]] bool reads_early() const;
  /// How many pages can be asked for before the first of them is given up.
  [[nodiscard]] std::uint64_t early_room() const { return plan_.early_pages; }
  /// Starts to read those of the pages that only the file has, as far as there is room. It never waits.
  void will_need(PageRange pages, Arrivals& arrivals);

 private:
  /// Sizes in pages; 0 for what is turned off.
  struct BufferPlan {
    explicit BufferPlan(const CacheOptions& options);

    std::uint64_t write_block = 0;
    std::uint64_t read_block = 0;
    std::uint64_t early_pages = 0;
  };

  void open();
  [[nodiscard]] bool is_only_in_file(std::uint64_t page) const;
  bool start_reading(PageRange pages, Arrivals& arrivals);
  std::optional<double> take_early(std::uint64_t page, std::uint8_t* into);
  void note_read(double seconds, std::uint64_t bytes);

  Workspace& workspace_;
  const CacheOptions options_;
  const BufferPlan plan_;
  const std::function<bool(std::uint64_t)> is_resident_;
  Reservation reservation_;
  std::unique_ptr<File> file_;
  std::unique_ptr<WriteBehind> behind_;
  std::unique_ptr<EarlyPages> early_;
  std::unique_ptr<FaultStreams> streams_;
  /// No page from here on has been written.
  std::uint64_t end_ = 0;
  std::uint64_t reads_ = 0;
  std::uint64_t writes_ = 0;
  /// What recent reads took on average, beyond the copying of their bytes.
  double latency_ = 0;
};

}  // namespace slpack::storage
