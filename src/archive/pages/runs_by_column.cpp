#include "archive/pages/runs_by_column.hpp"

#include <memory>

#include "archive/pages/range_coder.hpp"

namespace slpack::archive {
namespace {

/// With a letter beside it, a column fits a word.
constexpr std::uint64_t kColumnLimit = std::uint64_t{1} << 23;

/// A run, by its place in its record.
struct ColumnRun {
  /// How many records on from the last run's.
  std::uint64_t records = 0;
  std::uint64_t begin = 0;
  /// 0 for the end of the record.
  std::uint64_t end = 0;
  std::uint8_t mark = 0;
};

/// One edge of a run, given the column of the edge before it.
class EdgeModel {
 public:
  /// Offers the values that have followed `column`, the commonest first. False if it is none of them.
  template <typename Coder>
  bool code_known(Coder& coder, std::uint64_t column, std::uint32_t& value, unsigned& misses) {
    const Followers& known = followers_[column % kColumns];
    unsigned rank = 0;
    for (; rank < kRanks && known.counts[rank] != 0; ++rank) {
      const unsigned next = rank + 1 < kRanks ? known.counts[rank + 1] : 0;
      BitModel& hit = hits_[rank][std::bit_width(known.counts[rank])][std::bit_width(next)][misses];
      if (coder.code(hit, known.values[rank] == value)) break;
    }
    const bool is_known = rank < kRanks && known.counts[rank] != 0;
    if (is_known) value = known.values[rank];
    misses = (2 * misses + (is_known && rank == 0 ? 0 : 1)) % kHistories;
    return is_known;
  }

  /// A column from `least` on. One that is far is named outright, so that favourite places become cheap.
  template <typename Coder>
  std::uint64_t code_column(Coder& coder, std::uint64_t least, std::uint64_t column) {
    if (coder.code(by_distance_, column - least < kNear || column >> kTreeBits != 0)) {
      const std::uint64_t reached = checked_add(least, distances_.code(coder, column - least));
      require(reached < kColumnLimit, "a run lies too far into its record");
      return reached;
    }
    std::uint64_t found = 0;
    for (unsigned node = 1, bit = kTreeBits; bit-- > 0;) {
      // The lower half costs nothing to rule out if it lies before `least`.
      const std::uint64_t upper = found | 1U << bit;
      const bool is_upper = upper <= least || coder.code(tree_[node], (column >> bit & 1) != 0);
      found = is_upper ? upper : found;
      node = 2 * node + (is_upper ? 1 : 0);
    }
    return found;
  }

  void learn(std::uint64_t column, std::uint32_t value) {
    Followers& known = followers_[column % kColumns];
    unsigned rank = 0;
    while (rank + 1 < kRanks && known.counts[rank] != 0 && known.values[rank] != value) ++rank;
    if (known.values[rank] != value) known.counts[rank] = 0;
    known.values[rank] = value;
    if (++known.counts[rank] > kMostCount) {
      for (std::uint8_t& count : known.counts) count = static_cast<std::uint8_t>((count + 1) / 2);
    }
    for (; rank != 0 && known.counts[rank] >= known.counts[rank - 1]; --rank) {
      std::swap(known.values[rank], known.values[rank - 1]);
      std::swap(known.counts[rank], known.counts[rank - 1]);
    }
  }

 private:
  static constexpr std::size_t kColumns = 8192;
  static constexpr unsigned kRanks = 4;
  static constexpr unsigned kMostCount = 31;
  static constexpr unsigned kCountWidths = 6;
  /// Whether each of the last two edges missed its first guess.
  static constexpr unsigned kHistories = 4;
  static constexpr std::uint64_t kNear = 64;
  static constexpr unsigned kTreeBits = 15;

  struct Followers {
    std::array<std::uint32_t, kRanks> values{};
    std::array<std::uint8_t, kRanks> counts{};
  };

  std::array<Followers, kColumns> followers_;
  std::array<std::array<std::array<std::array<BitModel, kHistories>, kCountWidths>, kCountWidths>, kRanks>
      hits_;
  BitModel by_distance_;
  NumberModel distances_;
  std::array<BitModel, std::size_t{1} << kTreeBits> tree_;
};

class ColumnModel {
 public:
  /// The first run's beginning is known to both sides.
  template <typename Coder>
  void code(Coder& coder, ColumnRun& run) {
    if (!std::exchange(is_first_, false)) code_begin(coder, run);
    code_end(coder, run);
    last_end_ = run.end;
  }

 private:
  template <typename Coder>
  void code_begin(Coder& coder, ColumnRun& run) {
    const auto value_of = [](std::uint64_t column, bool is_later) {
      return static_cast<std::uint32_t>(2 * column + (is_later ? 1 : 0));
    };
    std::uint32_t value = value_of(run.begin, run.records != 0);
    if (!begins_.code_known(coder, last_end_, value, misses_)) {
      const bool is_later = last_end_ == 0 || coder.code(in_later_record_, run.records != 0);
      value = value_of(begins_.code_column(coder, is_later ? 0 : last_end_, run.begin), is_later);
    }
    begins_.learn(last_end_, value);
    run.begin = value / 2;
    run.records = value % 2 != 0 ? records_.code(coder, run.records - 1) + 1 : 0;
  }

  template <typename Coder>
  void code_end(Coder& coder, ColumnRun& run) {
    const auto value_of = [](std::uint64_t column, unsigned mark) {
      return static_cast<std::uint32_t>(column << 8 | mark);
    };
    std::uint32_t value = value_of(run.end, run.mark);
    if (!ends_.code_known(coder, run.begin, value, misses_)) {
      const unsigned mark = marks_.code(coder, run.mark);
      const bool is_last = coder.code(ends_record_, run.end == 0);
      value = value_of(is_last ? 0 : ends_.code_column(coder, run.begin + 1, run.end), mark);
    }
    ends_.learn(run.begin, value);
    run.end = value >> 8;
    run.mark = static_cast<std::uint8_t>(value);
  }

  bool is_first_ = true;
  std::uint64_t last_end_ = 0;
  unsigned misses_ = 0;
  EdgeModel begins_;
  EdgeModel ends_;
  BitModel in_later_record_;
  BitModel ends_record_;
  NumberModel records_;
  SymbolModel<8> marks_;
};

}  // namespace

std::optional<ByteVector> encode_by_column(std::span<const ResidueRun> runs,
                                           std::span<const std::uint64_t> starts) {
  const auto model = std::make_unique<ColumnModel>();
  RangeEncoder coder;
  std::size_t record = 0;
  for (const ResidueRun& run : runs) {
    const std::size_t last_record = record;
    while (record + 1 < starts.size() && starts[record + 1] <= run.begin) ++record;
    const std::uint64_t start = starts[record];
    const std::uint64_t end = record + 1 < starts.size() ? starts[record + 1] : ~std::uint64_t{0};
    if (run.end > end || run.end - start >= kColumnLimit) return std::nullopt;
    ColumnRun placed{record - last_record, run.begin - start, run.end == end ? 0 : run.end - start, run.mark};
    model->code(coder, placed);
  }
  return coder.finish();
}

std::vector<ResidueRun> decode_by_column(Bytes coded, std::uint64_t first, std::size_t count,
                                         PageReader& pages) {
  TableReader<LayoutPage> layout(pages, table::kLayout);
  std::uint64_t record = records_through(layout, first) - 1;
  std::uint64_t start = first_residue_of(layout, record);
  const auto model = std::make_unique<ColumnModel>();
  RangeDecoder coder(coded);
  std::vector<ResidueRun> runs(count);
  ColumnRun placed{.begin = first - start};
  for (ResidueRun& run : runs) {
    model->code(coder, placed);
    record = checked_add(record, placed.records);
    if (placed.records != 0) start = first_residue_of(layout, record);
    run = {start + placed.begin, placed.end != 0 ? start + placed.end : first_residue_of(layout, record + 1),
           placed.mark};
  }
  return runs;
}

}  // namespace slpack::archive
