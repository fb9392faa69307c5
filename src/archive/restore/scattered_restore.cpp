#include "archive/restore/scattered_restore.hpp"

#include <algorithm>

#include "archive/lookup/name_lookup.hpp"
#include "archive/read/file_reader.hpp"
#include "storage/string_spool.hpp"

namespace slpack::archive {
namespace {

bool do_names_fit_in_pool(const OpenArchive& archive) {
  // About what a decoded row takes, and the part of the budget that such pages can count on.
  constexpr std::uint64_t kBytesPerRow = 128;
  constexpr std::uint64_t kPartsOfBudget = 8;
  const Extents<SampleExtent> totals = archive.container().trailer().totals(table::kSamples);
  return totals[SampleExtent::kSamples] + totals[SampleExtent::kRecords] <=
         archive.workspace().budget.total() / kPartsOfBudget / kBytesPerRow;
}

/// Whether the ranges take less time to pass through scratch, on average, than their pages do to decode.
bool are_small(Cursor& cursor, std::span<const SampleRange> ranges) {
  constexpr std::uint64_t kSmallRange = 32 * kKiB;
  std::uint64_t bytes = 0;
  for (const SampleRange& range : ranges) {
    const auto [begin, end] = bytes_in(cursor, range);
    bytes += end - begin;
    if (bytes > ranges.size() * kSmallRange) return false;
  }
  return true;
}

/// Holds the samples of some ranges, which it is given in the archive's order.
class WaitingSamples final : public SampleSink {
 public:
  struct NoScratch : std::exception {};

  WaitingSamples(storage::Workspace& workspace, std::span<const SampleRange> sorted)
      : sorted_(sorted), spool_(workspace) {
    places_.reserve(sorted.size());
  }

  void deliver(const SamplePart& part) override {
    try {
      if (part.is_first()) {
        if (places_.size() < sorted_.size() && sorted_[places_.size()].first == part.sample.number)
          places_.push_back(spool_.end());
        spool_.add(text_of(row_of(part.sample)));
      }
      spool_.add(text_of(part.bytes));
    } catch (const Error&) {
      throw NoScratch();
    }
  }

  void hand_over(SampleRange range, SampleSink& sink) {
    const auto at = std::ranges::lower_bound(sorted_, range.first, {}, &SampleRange::first);
    std::uint64_t place = places_[static_cast<std::size_t>(at - sorted_.begin())];
    for (; range.first < range.end; ++range.first) {
      OpenSample sample{sample_from(spool_.read(place))};
      for (std::uint64_t done = 0;;) {
        const std::string bytes = spool_.read(place);
        const SamplePart part{sample, std::exchange(done, done + bytes.size()), bytes_of(bytes)};
        sink.prepare(part);
        sink.deliver(part);
        if (part.is_last()) break;
      }
    }
  }

 private:
  std::span<const SampleRange> sorted_;
  /// Where each of those starts in the spool.
  std::vector<std::uint64_t> places_;
  storage::StringSpool spool_;
};

/// Nothing if the sink has been given nothing, because that way would be slower or is not open.
std::optional<std::uint64_t> restore_through_scratch(OpenArchive& archive,
                                                     std::span<const SampleRange> ranges, SampleSink& sink,
                                                     const std::function<void(const Progress&)>& progress) {
  storage::Reservation memory(archive.workspace().budget);
  if (!memory.try_grow(ranges.size() * (sizeof(SampleRange) + sizeof(std::uint64_t)) + FileReader::kMaxRead))
    return std::nullopt;
  const std::vector<SampleRange> sorted = in_archive_order(ranges);
  WaitingSamples waiting(archive.workspace(), sorted);
  std::uint64_t bytes = 0;
  try {
    if (!are_small(*archive.borrow(), sorted)) return std::nullopt;
    bytes = restore(archive, sorted, waiting, progress);
  } catch (const WaitingSamples::NoScratch&) {
    return std::nullopt;
  } catch (const BudgetTooSmall&) {
    return std::nullopt;
  } catch (const Malformed&) {
    return std::nullopt;  // It is reported when the sample that it hurts has its turn.
  }
  for (const SampleRange& range : ranges) waiting.hand_over(range, sink);
  return bytes;
}

}  // namespace

std::vector<SampleRange> in_archive_order(std::span<const SampleRange> ranges) {
  std::vector<SampleRange> sorted(ranges.begin(), ranges.end());
  std::ranges::sort(sorted, {}, &SampleRange::first);
  return sorted;
}

std::uint64_t restore_scattered(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink,
                                const std::function<void(const Progress&)>& progress) {
  if (!do_names_fit_in_pool(archive) && !std::ranges::is_sorted(ranges, {}, &SampleRange::first)) {
    if (const auto bytes = restore_through_scratch(archive, ranges, sink, progress)) return *bytes;
  }
  return restore(archive, ranges, sink, progress);
}

}  // namespace slpack::archive
