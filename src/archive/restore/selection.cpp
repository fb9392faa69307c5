#include "archive/restore/selection.hpp"

#include <algorithm>

#include "archive/lookup/name_lookup.hpp"
#include "archive/lookup/sample_list.hpp"

namespace slpack::archive {
namespace {

constexpr std::uint64_t kRangesInBatch = std::uint64_t{1} << 15;

}  // namespace

SampleSelection::SampleSelection(storage::Workspace& workspace)
    : budget_(workspace.budget), ranges_(workspace) {}

void SampleSelection::add(SampleRange range) {
  if (range.first == range.end) return;
  samples_ += range.end - range.first;
  if (ranges_.size() != 0 && ranges_.view(ranges_.size() - 1).end == range.first) {
    ranges_.edit(ranges_.size() - 1).end = range.end;
  } else {
    ranges_.push_back(range);
  }
}

void SampleSelection::for_each_batch(const std::function<void(std::span<const SampleRange>)>& visit) {
  const std::uint64_t most = std::min(ranges_.size(), kRangesInBatch);
  const storage::Reservation memory(budget_, most * sizeof(SampleRange), "the samples to restore");
  std::vector<SampleRange> batch(most);
  for (std::uint64_t at = 0; at < ranges_.size(); at += most)
    visit(std::span(batch).first(ranges_.read(at, batch)));
}

void select_samples(Operation& operation, OpenArchive& archive, const std::vector<std::string>& names,
                    const std::vector<std::string>& lists, SampleSelection& selection) {
  if (names.empty() && lists.empty()) {
    return selection.add({0, archive.container().total(table::kSamples, SampleExtent::kSamples)});
  }
  const OpenArchive::Lease cursor = archive.borrow();
  storage::PagedArray<bool> is_taken(operation.workspace());
  const auto take = [&](std::uint64_t sample) {
    is_taken.grow_to(sample + 1);
    if (!std::exchange(is_taken.edit(sample), true)) selection.add({sample, sample + 1});
  };
  for (const std::string& name : names) take(archive.names().find_sample(*cursor, name).number);
  for (const std::string& list : lists) read_sample_list(operation, *cursor, archive.names(), list, take);
}

}  // namespace slpack::archive
