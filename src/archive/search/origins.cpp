#include "archive/search/origins.hpp"

#include <mutex>

#include "util/pipeline.hpp"

namespace slpack::search {

void scan_origins(archive::Readers& readers, const SampleFilter& samples, const Matcher& matcher,
                  std::uint64_t reach, const std::function<void(const Progress&)>& progress,
                  const OriginVisit& visit) {
  constexpr std::size_t kRecordsInJob = 256;
  RowWalk walk(samples, RowWalk::Rows::kRecords);
  std::vector<std::vector<RecordPlace>> jobs(readers.size());
  const auto take = [&](unsigned worker) {
    jobs[worker].clear();
    while (jobs[worker].size() < kRecordsInJob && walk.next(readers[worker])) {
      const RecordPlace place = place_of(walk.record(), walk.sample().number);
      if (place.is_fasta && place.alphabet == matcher.alphabet() && place.length != 0)
        jobs[worker].push_back(place);
    }
    if (progress) {
      progress({walk.record().number, readers[worker].layout.total(archive::LayoutExtent::kRecords),
                Progress::Unit::kSteps});
    }
    return !jobs[worker].empty();
  };
  std::mutex turn;
  const auto scan = [&](unsigned worker) {
    const auto first = -static_cast<std::int64_t>(reach);
    archive::LetterReader reader(readers[worker]);
    Codes codes;
    for (const RecordPlace& place : jobs[worker]) {
      read_codes(reader, place, first, -first, matcher.tolerance().is_ambiguous, codes);
      matcher.scan_codes(codes, {}, {codes.size()}, [&](const Occurrence& found) {
        const std::lock_guard lock(turn);
        visit(place, first + static_cast<std::int64_t>(found.start.value), found);
      });
    }
  };
  run_pipeline(readers.size(), take, {{Stage::Order::kParallel, scan}});
}

}  // namespace slpack::search
