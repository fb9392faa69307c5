#include "archive/search/edit_search.hpp"

#include <mutex>

#include "archive/search/base_locator.hpp"
#include "archive/search/best_matches.hpp"
#include "archive/search/origins.hpp"
#include "archive/search/other_letters.hpp"
#include "archive/search/text_search.hpp"
#include "util/pipeline.hpp"

namespace slpack::search {
namespace {

using symbols::Alphabet;

/// Flipping it orders signed numbers as unsigned ones.
constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

/// On a circle, a pattern of this length is aligned so far past either end of a record, so that a match near
/// the origin meets those that it competes with.
std::int64_t overhang(std::uint64_t length, unsigned edits) {
  return 2 * static_cast<std::int64_t>(length + edits);
}

}  // namespace

EditSearch::EditSearch(archive::Cursor& cursor, std::uint64_t memory, const PatternBatch& batch,
                       const HitRules& rules, const SampleFilter& samples)
    : cursor_(cursor),
      batch_(batch),
      rules_(rules),
      samples_(samples),
      records_(cursor),
      suspects_(cursor.pages.workspace(), memory) {}

void EditSearch::run(archive::Readers& readers, const std::function<void(const Progress&)>& progress,
                     HitStream& hits) {
  if (batch_.may_match_bases()) suspect_in_text(readers, progress);
  suspect_the_ends();
  if (may_scan_other_letters(cursor_.pages.container(), batch_))
    scan_other_letters(readers[0], batch_, progress, [this](const Occurrence& found) { add_in_text(found); });
  if (rules_.circular) suspect_at_origins(readers, progress);
  hits.start_pass(false);
  align(readers, progress, hits);
}

void EditSearch::suspect_in_text(archive::Readers& readers,
                                 const std::function<void(const Progress&)>& progress) {
  const Matcher& probes = batch_.matcher();
  const auto scan = [&](const Visit& visit) {
    search_text(readers, probes, samples_.end_in_text(cursor_, batch_.alphabet()), progress, visit);
  };
  if (batch_.alphabet() == Alphabet::kBytes)
    return scan([this](const Occurrence& found) { add_in_text(found); });
  BaseLocator locator(cursor_.pages);
  scan([&](const Occurrence& found) {
    const std::uint64_t begin = locator.residue_of(found.start);
    const std::uint64_t last =
        BaseLocator(locator).residue_of(found.start + (probes.length(found.variant) - 1));
    add_in_text(begin, last + 1, found.variant);
  });
}

void EditSearch::suspect_the_ends() {
  const Matcher& probes = batch_.matcher();
  if (probes.tolerance().errors == 0) return;
  const bool is_bases = batch_.alphabet() == Alphabet::kBases;
  const std::uint64_t total = cursor_.layout.total(archive::letters_extent_of(batch_.alphabet()));
  const std::uint64_t size = cursor_.text(batch_.alphabet()).size();
  std::uint64_t head = total;
  std::uint64_t tail = total;
  if (size > probes.longest()) {
    const auto letter_at = [&](std::uint64_t at) { return is_bases ? look_up_residue(cursor_, {at}) : at; };
    head = letter_at(probes.longest());
    tail = letter_at(size - probes.longest());
  }
  for (std::uint32_t variant = 0; variant < 2 * probes.size(); variant += is_bases ? 1 : 2) {
    add_in_text(0, head, variant);
    add_in_text(tail, total, variant);
  }
}

void EditSearch::suspect_at_origins(archive::Readers& readers,
                                    const std::function<void(const Progress&)>& progress) {
  const Matcher& probes = batch_.matcher();
  const std::uint64_t reach = overhang(batch_.longest(), rules_.tolerance.errors) + probes.longest();
  scan_origins(readers, samples_, probes, reach, progress,
               [&](const RecordPlace& place, std::int64_t start, const Occurrence& found) {
                 const auto length = static_cast<std::int64_t>(probes.length(found.variant));
                 for (const std::int64_t at : {start, start + static_cast<std::int64_t>(place.length)})
                   add(place, at, at + length, found.variant);
               });
}

void EditSearch::add_in_text(const Occurrence& found) {
  add_in_text(found.start.value, found.start.value + batch_.matcher().length(found.variant), found.variant);
}

void EditSearch::add_in_text(std::uint64_t begin, std::uint64_t end, std::uint32_t probe_variant) {
  for (std::uint64_t at = begin; at < end; ++at) {
    if (!records_.move_to(batch_.alphabet(), at)) continue;
    const RecordPlace& place = records_.place();
    add(place, static_cast<std::int64_t>(begin - place.offset), static_cast<std::int64_t>(end - place.offset),
        probe_variant);
    at = place.offset + place.length - 1;
  }
}

void EditSearch::add(const RecordPlace& place, std::int64_t begin, std::int64_t end,
                     std::uint32_t probe_variant) {
  if ((probe_variant % 2 != 0 && rules_.forward_only) || !samples_.has(place.sample)) return;
  const PatternBatch::ProbeReach reach = batch_.reach_of(probe_variant);
  const std::uint64_t length = batch_.codes(reach.variant).size();
  if (place.length + rules_.tolerance.errors < length) return;
  const std::int64_t outside =
      rules_.circular && place.is_fasta ? overhang(length, rules_.tolerance.errors) : 0;
  const Suspect range{place.offset, reach.variant, std::max(begin - reach.before, -outside),
                      std::min(end + reach.after, static_cast<std::int64_t>(place.length) + outside)};
  if (range.begin >= range.end || (last_ && absorb(*last_, range))) return;
  flush();
  last_ = range;
}

bool EditSearch::absorb(Suspect& range, const Suspect& other) const {
  const std::int64_t gap = std::max(other.begin - range.end, range.begin - other.end);
  if (range.record != other.record || range.variant != other.variant ||
      gap > std::int64_t{2} * rules_.tolerance.errors)
    return false;
  range.begin = std::min(range.begin, other.begin);
  range.end = std::max(range.end, other.end);
  return true;
}

void EditSearch::flush() {
  if (!last_) return;
  suspects_.add({last_->record, last_->variant, last_->begin ^ kSignBit, last_->end ^ kSignBit});
  ++count_;
}

std::optional<EditSearch::Suspect> EditSearch::next_suspect() {
  const std::optional<storage::WideRecord> next = suspects_.next();
  if (!next) return std::nullopt;
  const auto [record, variant, begin, end] = *next;
  return Suspect{record, static_cast<std::uint32_t>(variant), static_cast<std::int64_t>(begin ^ kSignBit),
                 static_cast<std::int64_t>(end ^ kSignBit)};
}

void EditSearch::align(archive::Readers& readers, const std::function<void(const Progress&)>& progress,
                       HitStream& hits) {
  constexpr std::size_t kRangesInJob = 64;
  flush();
  suspects_.sort();
  std::optional<Suspect> next = next_suspect();
  std::uint64_t taken = 0;
  std::vector<std::vector<Suspect>> jobs(readers.size());
  const auto take = [&](unsigned worker) {
    std::vector<Suspect>& job = jobs[worker];
    for (job.clear(); next; next = next_suspect(), ++taken) {
      if (!job.empty() && absorb(job.back(), *next)) continue;
      if (job.size() == kRangesInJob) break;
      job.push_back(*next);
    }
    if (progress) progress({taken, count_, Progress::Unit::kSteps});
    return !job.empty();
  };
  std::mutex turn;
  const auto align_job = [&](unsigned worker) {
    BestMatches matches(readers[worker], rules_.tolerance.errors, rules_.tolerance.is_ambiguous);
    RecordLocator records(readers[worker]);
    for (const Suspect& range : jobs[worker]) {
      require(records.move_to(batch_.alphabet(), range.record), "a sample disagrees with the layout");
      const RecordPlace& place = records.place();
      const auto size = static_cast<std::int64_t>(place.length);
      matches.find(
          place, range.begin, range.end, batch_.codes(range.variant), [&](const BestMatches::Aligned& found) {
            // On a circle, a match near the origin is met twice.
            if (found.end <= 0 || found.end > size || found.end - found.begin > size) return;
            const std::lock_guard lock(turn);
            hits.add(place, {static_cast<std::uint64_t>(found.begin < 0 ? found.begin + size : found.begin),
                             static_cast<std::uint32_t>(found.end - found.begin),
                             batch_.variant_among_all(range.variant), found.edits});
          });
    }
  };
  run_pipeline(readers.size(), take, {{Stage::Order::kParallel, align_job}});
}

}  // namespace slpack::search
