// Left to itself, stxxl::sorter keeps its blocks on disks that are set once for the process, moves them on
// threads that a forked child lacks, and throws from destructors when one is full. It finds all that through
// a few names, which it looks up from stxxl::stream. So this file declares them there first, and they lead to
// the sorter's own file.

#include "storage/stxxl_sorter.hpp"

#define STXXL_PARALLEL_MULTIWAY_MERGE 0
#define STXXL_SORT_OPTIMAL_PREFETCHING 0

#include <malloc.h>
#include <stxxl/bits/io/file.h>
#include <stxxl/bits/io/request_queue.h>
#include <stxxl/bits/io/serving_request.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <utility>
#include <vector>

#include "storage/lazy_array.hpp"
#include "storage/merge_tree.hpp"

namespace slpack::storage {
namespace {

/// The blocks of one sorter. A transfer is over when it returns. STXXL never learns of a failure: from then
/// on it reads zeros and writes nothing, and `check` throws.
class SorterDisk final : public stxxl::file {
 public:
  SorterDisk(Workspace& workspace, std::size_t run_records, std::function<void()> tick)
      : workspace_(workspace), tick_(std::move(tick)), spare_(std::in_place, run_records) {}

  /// The one whose sorter is being called on this thread.
  static inline thread_local SorterDisk* current = nullptr;

  void check() const {
    if (error_) std::rethrow_exception(error_);
  }

  offset_type allocate(std::size_t bytes) {
    if (free_.empty()) return std::exchange(end_, end_ + bytes);
    const offset_type block = free_.back();
    free_.pop_back();
    return block;
  }
  void release(offset_type block) { free_.push_back(block); }

  void sort_run(std::span<SortRecord> run) {
    if (spare_) sort_records(run, *spare_);
  }
  void end_runs() { spare_.reset(); }

  stxxl::request_ptr aread(void* buffer, offset_type at, size_type bytes,
                           const stxxl::completion_handler& then) override {
    return transfer(buffer, at, bytes, stxxl::request::READ, then);
  }
  stxxl::request_ptr awrite(void* buffer, offset_type at, size_type bytes,
                            const stxxl::completion_handler& then) override {
    return transfer(buffer, at, bytes, stxxl::request::WRITE, then);
  }

  void serve(void* buffer, offset_type at, size_type bytes, stxxl::request::request_type type) override {
    const MutableBytes block(static_cast<std::uint8_t*>(buffer), bytes);
    try {
      if (!error_) move(block, FileOffset{at}, type);
    } catch (...) {
      error_ = std::current_exception();
    }
    if (error_ && type == stxxl::request::READ) std::memset(buffer, 0, bytes);
  }

  /// Drops whatever the sorter still writes as it is destroyed.
  void abandon() { is_abandoned_ = true; }

  void set_size(offset_type /*size*/) override {}
  offset_type size() override { return end_; }
  [[nodiscard]] int get_queue_id() const override { return DEFAULT_QUEUE; }
  [[nodiscard]] int get_allocator_id() const override { return NO_ALLOCATOR; }
  void lock() override {}
  [[nodiscard]] const char* io_type() const override { return "scratch"; }

 private:
  struct ServedRequest final : stxxl::serving_request {
    using serving_request::completed;
    using serving_request::serving_request;
  };

  stxxl::request_ptr transfer(void* buffer, offset_type at, size_type bytes,
                              stxxl::request::request_type type, const stxxl::completion_handler& then) {
    auto* served = new ServedRequest(then, this, buffer, at, bytes, type);
    stxxl::request_ptr request(served);
    serve(buffer, at, bytes, type);
    served->completed(false);
    return request;
  }

  void move(MutableBytes block, FileOffset at, stxxl::request::request_type type) {
    if (is_abandoned_) return;
    if (tick_) tick_();
    if (!file_) file_ = workspace_.files.create_scratch(workspace_.scratch_folder, workspace_.cache.direct_io);
    if (type == stxxl::request::READ) {
      file_->read_at(at, block);
    } else {
      file_->write_at(at, block);
    }
  }

  Workspace& workspace_;
  std::function<void()> tick_;
  std::optional<LazyArray<SortRecord>> spare_;
  std::unique_ptr<File> file_;
  offset_type end_ = 0;
  std::vector<offset_type> free_;
  std::exception_ptr error_;
  bool is_abandoned_ = false;
};

/// Makes a disk the current one while it lives.
class DiskInUse {
 public:
  explicit DiskInUse(SorterDisk& disk) : before_(std::exchange(SorterDisk::current, &disk)) {}
  DiskInUse(const DiskInUse&) = delete;
  DiskInUse& operator=(const DiskInUse&) = delete;
  ~DiskInUse() { SorterDisk::current = before_; }

 private:
  SorterDisk* before_;
};

/// Answers for STXXL's block manager, configuration and queues.
struct SorterServices {
  static SorterServices* get_instance() {
    static SorterServices stateless;
    return &stateless;
  }

  template <typename Strategy, typename Iterator>
  void new_blocks(const Strategy& /*strategy*/, Iterator block, Iterator end, std::size_t /*first*/ = 0) {
    for (; block != end; ++block) {
      (*block).storage = SorterDisk::current;
      (*block).offset = SorterDisk::current->allocate((*block).size);
    }
  }
  template <typename Iterator>
  void delete_blocks(Iterator block, Iterator end) {
    for (; block != end; ++block) SorterDisk::current->release((*block).offset);
  }

  static unsigned disks_number() { return 1; }
  static void set_priority_op(stxxl::request_queue::priority_op /*first*/) {}
};

}  // namespace
}  // namespace slpack::storage

namespace stxxl::stream {
using block_manager = slpack::storage::SorterServices;
using config = slpack::storage::SorterServices;
using disk_queues = slpack::storage::SorterServices;

// Runs are sorted by radix on the caller's thread, and not by comparison on OpenMP's.
static unsigned sort_memory_usage_factor() { return 1; }
static void check_sort_settings() {}
namespace potentially_parallel {
template <typename Iterator, typename Order>
static void sort(Iterator begin, Iterator end, const Order& /*order*/) {
  slpack::storage::SorterDisk::current->sort_run({begin, end});
}
}  // namespace potentially_parallel

template <typename Cursor, typename Order>
using loser_tree = slpack::storage::MergeTree<Cursor, Order>;
}  // namespace stxxl::stream

#include <stxxl/sorter>

namespace slpack::storage {

class StxxlSorter::SortEngine {
 public:
  virtual ~SortEngine() = default;

  virtual void add(std::span<const SortRecord> records) = 0;
  virtual void sort() = 0;
  /// Fills `records` as far as any are left, and returns their count.
  virtual std::size_t take(std::span<SortRecord> records) = 0;
};

namespace {

/// What STXXL holds in memory for each block on disk: its first record in several lists, and a switch.
constexpr std::uint64_t kBookkeepingPerBlock = 256;
/// With fewer, STXXL cannot merge in several passes.
constexpr std::uint64_t kFewestBlocks = 9;
constexpr std::uint64_t kMostRunBytes = 1024 * kMiB;

/// A whole record is compared, so the greatest cannot be told from STXXL's padding, and need not be.
struct RecordOrder {
  bool operator()(SortRecord a, SortRecord b) const { return a < b; }
  static SortRecord min_value() { return 0; }
  static SortRecord max_value() { return ~SortRecord{0}; }
};

/// STXXL's buffers come from malloc, which may keep them resident once they are freed.
void return_freed_memory() { malloc_trim(0); }

/// Stands for STXXL's default, which asks the process's configuration for its disks.
struct OneDisk {};

template <unsigned kBlock>
class BlockSortEngine final : public StxxlSorter::SortEngine {
 public:
  /// While runs are made, STXXL holds two, and sorting takes the room of a third.
  BlockSortEngine(Workspace& workspace, std::uint64_t memory, std::function<void()> tick)
      : memory_(memory),
        run_bytes_(std::min(memory / 3, kMostRunBytes) / kBlock * kBlock),
        disk_(workspace, run_bytes_ / sizeof(SortRecord), std::move(tick)) {
    const DiskInUse use(disk_);
    sorter_ = std::make_unique<Sorter>(RecordOrder(), 2 * run_bytes_);
  }

  ~BlockSortEngine() override {
    const DiskInUse use(disk_);
    disk_.abandon();
    disk_.end_runs();
    sorter_.reset();
    return_freed_memory();
  }

  void add(std::span<const SortRecord> records) override {
    const DiskInUse use(disk_);
    for (const SortRecord record : records) sorter_->push(record);
    disk_.check();
  }

  void sort() override {
    const DiskInUse use(disk_);
    const std::uint64_t runs = divide_up(sorter_->size() * sizeof(SortRecord), run_bytes_);
    sorter_->finish();
    disk_.end_runs();
    return_freed_memory();
    disk_.check();
    // Any more memory would be filled by reading early, which gains nothing without a thread.
    sorter_->sort(std::min(memory_, (runs + kFewestBlocks) * kBlock));
    disk_.check();
  }

  std::size_t take(std::span<SortRecord> records) override {
    const DiskInUse use(disk_);
    std::size_t count = 0;
    for (Sorter& sorter = *sorter_; count < records.size() && !sorter.empty(); ++sorter)
      records[count++] = *sorter;
    disk_.check();
    return count;
  }

 private:
  using Sorter = stxxl::sorter<SortRecord, RecordOrder, kBlock, OneDisk>;

  const std::uint64_t memory_;
  const std::uint64_t run_bytes_;
  SorterDisk disk_;
  std::unique_ptr<Sorter> sorter_;
};

}  // namespace

StxxlSorter::StxxlSorter(Workspace& workspace, std::uint64_t memory, std::uint64_t most_records,
                         std::function<void()> tick)
    : memory_(workspace.budget) {
  const std::uint64_t bytes = most_records * sizeof(SortRecord);
  const auto bookkeeping = [bytes](std::uint64_t block) { return bytes / block * kBookkeepingPerBlock; };
  const auto start = [&]<unsigned kBlock>() {
    const std::uint64_t offered = memory - std::min(memory, bookkeeping(kBlock));
    const std::uint64_t buffers = std::max(std::min(offered, 3 * (bytes + kBlock)), kFewestBlocks * kBlock);
    memory_.grow(buffers + bookkeeping(kBlock), "sorting");
    engine_ = std::make_unique<BlockSortEngine<kBlock>>(workspace, buffers, std::move(tick));
  };
  // Small blocks let more runs merge at once, and large ones need less bookkeeping.
  constexpr unsigned kSmall = 64 * kKiB;
  constexpr unsigned kLarge = 512 * kKiB;
  if (bookkeeping(kSmall) <= std::max(memory / 3, kFewestBlocks * kLarge)) {
    start.operator()<kSmall>();
  } else {
    start.operator()<kLarge>();
  }
}

StxxlSorter::~StxxlSorter() = default;

void StxxlSorter::hand_over() { engine_->add(std::span(batch_).first(std::exchange(held_, 0))); }

void StxxlSorter::sort() {
  hand_over();
  engine_->sort();
}

bool StxxlSorter::refill() {
  taken_ = 0;
  held_ = engine_->take(batch_);
  return held_ != 0;
}

}  // namespace slpack::storage
