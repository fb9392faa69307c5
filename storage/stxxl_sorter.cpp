// Left to itself, STXXL's merger keeps its blocks on disks that are set once for the process, moves them on
// threads that a forked child lacks, and throws from destructors when one is full. It finds all that through
// a few names, which it looks up from stxxl::stream. So this file declares them there first, and they lead to
// the sorter's own file.

#include "storage/stxxl_sorter.hpp"

#define STXXL_PARALLEL_MULTIWAY_MERGE 0
#define STXXL_SORT_OPTIMAL_PREFETCHING 0

#include <malloc.h>
#include <stxxl/bits/algo/losertree.h>
#include <stxxl/bits/io/file.h>
#include <stxxl/bits/io/request_queue.h>
#include <stxxl/bits/io/serving_request.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <utility>
#include <vector>

#include "storage/merge_tree.hpp"

namespace slpack::storage {
namespace {

/// The blocks of one sorter. A transfer is over when it returns. STXXL never learns of a failure: from then
/// on it reads zeros and writes nothing, and `check` throws.
class SorterDisk final : public stxxl::file {
 public:
  SorterDisk(Workspace& workspace, const std::function<void()>& tick)
      : tick_(tick),
        file_(workspace.files.create_scratch(workspace.scratch_folder, workspace.cache.direct_io)) {}

  /// The one whose runs are being merged into longer ones on this thread.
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
    if (tick_) tick_();
    if (type == stxxl::request::READ) {
      file_->read_at(at, block);
    } else {
      file_->write_at(at, block);
    }
  }

  const std::function<void()>& tick_;
  const std::unique_ptr<File> file_;
  offset_type end_ = 0;
  std::vector<offset_type> free_;
  std::exception_ptr error_;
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
    for (; block != end; ++block) static_cast<SorterDisk*>((*block).storage)->release((*block).offset);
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

template <typename Cursor, typename Order>
using loser_tree =
    std::conditional_t<std::is_same_v<typename Cursor::block_type::value_type, slpack::storage::SortRecord>,
                       slpack::storage::MergeTree<Cursor, Order>, stxxl::loser_tree<Cursor, Order>>;
}  // namespace stxxl::stream

#include <stxxl/bits/stream/sort_stream.h>

namespace slpack::storage {

template <typename Record>
class StxxlSorter<Record>::RunMerger {
 public:
  virtual ~RunMerger() = default;

  /// The first `count` records of `room` are a sorted run. It pads them there to whole blocks, which
  /// only the last run may need.
  virtual void add_run(std::span<Record> room, std::size_t count) = 0;
  virtual void start(std::uint64_t memory) = 0;
  /// The next few records, until the next call. None at the end.
  virtual std::span<const Record> take() = 0;
};

namespace {

/// Small blocks let more runs merge at once, and large ones need less bookkeeping.
constexpr unsigned kSmallBlock = 64 * kKiB;
constexpr unsigned kLargeBlock = 512 * kKiB;
/// With fewer, STXXL cannot merge in several passes.
constexpr std::uint64_t kFewestBlocks = 9;
constexpr std::uint64_t kMostRunBytes = kGiB;
/// Sorting by radix takes the room of a second run.
template <typename Record>
constexpr bool kIsByRadix = std::is_same_v<Record, SortRecord>;

/// What STXXL holds in memory for the blocks on disk: the first record of each in several lists, and a
/// switch.
template <typename Record>
std::uint64_t bookkeeping(std::uint64_t records, std::uint64_t block_size) {
  return records * sizeof(Record) / block_size * (192 + 4 * sizeof(Record));
}

/// A whole record is compared, so the greatest cannot be told from STXXL's padding, and need not be.
template <typename Record>
struct RecordOrder : std::less<Record> {
  static Record min_value() { return {}; }
  static Record max_value() {
    std::array<std::uint8_t, sizeof(Record)> ones{};
    ones.fill(0xFF);
    return std::bit_cast<Record>(ones);
  }
};

/// Stands for STXXL's default, which asks the process's configuration for its disks.
struct OneDisk {};

template <typename Record, unsigned kBlock>
class BlockMerger final : public StxxlSorter<Record>::RunMerger {
 public:
  BlockMerger(Workspace& workspace, const std::function<void()>& tick) : disk_(workspace, tick) {}

  ~BlockMerger() override {
    merger_.reset();
    malloc_trim(0);  // STXXL's buffers come from malloc, which may keep them resident once they are freed.
  }

  void add_run(std::span<Record> room, std::size_t count) override {
    if (count == 0) return;
    // Records that come in order make one run, so a few ordered streams cost no more than their merge.
    if (runs_->runs.empty() || room.front() < last_) runs_->add_run({}, 0);
    last_ = room[count - 1];
    room = room.first(divide_up(count, Block::size) * Block::size);
    std::ranges::fill(room.subspan(count), Order::max_value());
    for (; !room.empty(); room = room.subspan(Block::size)) {
      const auto at = disk_.allocate(kBlock);
      runs_->runs.back().push_back({{&disk_, static_cast<stxxl::int64>(at)}, room.front()});
      disk_.serve(room.data(), at, kBlock, stxxl::request::WRITE);
    }
    runs_->runs_sizes.back() += count;
    runs_->elements += count;
    disk_.check();
  }

  void start(std::uint64_t memory) override {
    // Any more memory would be filled by reading early, which gains nothing without a thread.
    merger_.emplace(Order(), std::min(memory, (runs_->runs.size() + kFewestBlocks) * kBlock));
    SorterDisk* const outer = std::exchange(SorterDisk::current, &disk_);
    merger_->initialize(runs_);
    SorterDisk::current = outer;
    disk_.check();
  }

  std::span<const Record> take() override {
    std::size_t count = 0;
    for (auto& merger = *merger_; count < batch_.size() && !merger.empty(); ++merger)
      batch_[count++] = *merger;
    disk_.check();
    return std::span(batch_).first(count);
  }

 private:
  using Order = RecordOrder<Record>;
  using Block = stxxl::typed_block<kBlock, Record>;
  using Runs = stxxl::stream::sorted_runs<stxxl::sort_helper::trigger_entry<Block>, Order>;

  SorterDisk disk_;
  Record last_{};
  const stxxl::counting_ptr<Runs> runs_{new Runs};
  std::optional<stxxl::stream::runs_merger<stxxl::counting_ptr<Runs>, Order, OneDisk>> merger_;
  std::array<Record, 256> batch_{};
};

}  // namespace

template <typename Record>
StxxlSorter<Record>::StxxlSorter(Workspace& workspace, std::uint64_t memory,
                                 std::optional<std::uint64_t> most_records, std::function<void()> tick)
    : workspace_(workspace), tick_(std::move(tick)), memory_(workspace.budget) {
  const std::uint64_t records = most_records.value_or(0);
  const bool are_few = most_records && bookkeeping<Record>(records, kSmallBlock) <=
                                           std::max(memory / 3, kFewestBlocks * kLargeBlock);
  block_size_ = are_few ? kSmallBlock : kLargeBlock;
  const std::uint64_t arrays = kIsByRadix<Record> ? 2 : 1;
  buffers_ = memory - std::min(memory, bookkeeping<Record>(records, block_size_));
  if (most_records) buffers_ = std::min(buffers_, arrays * (records * sizeof(Record) + block_size_));
  const std::uint64_t run_bytes =
      std::clamp(buffers_ / arrays, block_size_, kMostRunBytes) / block_size_ * block_size_;
  buffers_ = std::max(buffers_, arrays * run_bytes);
  memory_.grow(buffers_, "sorting");
  if (records * sizeof(Record) > run_bytes) reserve_for(records);
  run_.emplace(run_bytes / sizeof(Record));
  if (kIsByRadix<Record>) spare_.emplace(run_->size());
}

template <typename Record>
StxxlSorter<Record>::~StxxlSorter() = default;

template <typename Record>
void StxxlSorter<Record>::reserve_for(std::uint64_t records) {
  buffers_ = std::max(buffers_, kFewestBlocks * block_size_);
  const std::uint64_t bytes = buffers_ + bookkeeping<Record>(records, block_size_);
  memory_.grow(bytes - std::min(bytes, memory_.bytes()), "sorting");
}

template <typename Record>
std::span<Record> StxxlSorter<Record>::sort_run() {
  const std::span<Record> run = run_->first(std::exchange(held_, 0));
  if constexpr (kIsByRadix<Record>) {
    sort_records(run, *spare_);
  } else if (!std::is_sorted(run.begin(), run.end())) {
    std::sort(run.begin(), run.end());
  }
  return run;
}

template <typename Record>
void StxxlSorter<Record>::spill() {
  reserve_for(spilled_ += held_);
  if (!merger_ && block_size_ == kSmallBlock)
    merger_ = std::make_unique<BlockMerger<Record, kSmallBlock>>(workspace_, tick_);
  if (!merger_) merger_ = std::make_unique<BlockMerger<Record, kLargeBlock>>(workspace_, tick_);
  merger_->add_run(*run_, sort_run().size());
}

template <typename Record>
void StxxlSorter<Record>::sort() {
  if (merger_) {
    spill();
    run_.reset();
  } else {
    sorted_ = sort_run();
  }
  spare_.reset();
  if (merger_) merger_->start(buffers_);
}

template <typename Record>
bool StxxlSorter<Record>::refill() {
  if (merger_) sorted_ = merger_->take();
  return !sorted_.empty();
}

template class StxxlSorter<SortRecord>;
template class StxxlSorter<WideRecord>;

}  // namespace slpack::storage
