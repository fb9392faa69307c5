#include "archive/write/known_runs.hpp"

#include <algorithm>
#include <limits>

#include "storage/paged_table.hpp"

namespace slpack::archive {
namespace {

constexpr unsigned kNumberBits = 40;
constexpr std::uint64_t kNumberMask = (std::uint64_t{1} << kNumberBits) - 1;

std::uint64_t hash_of_seed(KnownRuns::SeedRuns runs, bool reversed) {
  if (reversed) {
    std::ranges::reverse(runs);
    std::ranges::transform(runs, runs.begin(), RunMapping{0, true});
  }
  std::uint64_t hash = 0;
  for (const ResidueRun& run : runs)
    hash = storage::hash_words(hash + run.begin - runs[0].begin, (run.end - run.begin) << 8 | run.mark);
  return hash;
}

}  // namespace

KnownRuns::KnownRuns(storage::Workspace& workspace, std::uint64_t index_bytes)
    : memory_(workspace.budget, index_bytes, "the index of runs"),
      slots_(index_bytes / sizeof(std::uint64_t)),
      known_(workspace),
      page_starts_(workspace) {}

void KnownRuns::add_page(std::uint64_t start, std::span<const ResidueRun> listed) {
  for (std::size_t i = 0; i < listed.size(); ++i) add_run(RunMapping{0 - start}(listed[i]), i);
  page_starts_.push_back(start);
}

void KnownRuns::add_run(const ResidueRun& run, std::size_t index) {
  if (run.end > std::numeric_limits<std::uint32_t>::max()) return;
  known_.push_back({static_cast<std::uint32_t>(run.begin), static_cast<std::uint32_t>(run.end),
                    static_cast<std::uint32_t>(page_starts_.size()), static_cast<std::uint16_t>(index),
                    run.mark});
  if (index + 1 < kSeedRuns) return;
  SeedRuns seed;
  for (std::size_t i = 0; i < kSeedRuns; ++i) {
    const KnownRun known = known_.get(known_.size() - kSeedRuns + i);
    seed.at(i) = {known.begin, known.end, known.mark};
  }
  const std::uint64_t hash = hash_of_seed(seed, false);
  std::uint64_t& slot = slots_[(hash & kNumberMask) % slots_.size()];
  if (hash >> kNumberBits >= slot >> kNumberBits)
    slot = (hash & ~kNumberMask) | ((known_.size() - 1) & kNumberMask);
}

std::optional<std::uint64_t> KnownRuns::find(const SeedRuns& seed, bool reversed) const {
  const std::uint64_t hash = hash_of_seed(seed, reversed);
  const std::uint64_t slot = slots_[(hash & kNumberMask) % slots_.size()];
  const std::uint64_t last = slot & kNumberMask;
  if (slot >> kNumberBits != hash >> kNumberBits || last >= known_.size() || last < kSeedRuns - 1)
    return std::nullopt;
  return reversed ? last : last - (kSeedRuns - 1);
}

}  // namespace slpack::archive
