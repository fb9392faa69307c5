#include "archive/search/other_letters.hpp"

#include <algorithm>

#include "archive/search/record_places.hpp"
#include "util/iupac.hpp"

namespace slpack::search {
namespace {

bool spans_gaps(Tolerance tolerance) { return tolerance.errors != 0 && !tolerance.has_indels; }

bool may_match(const PatternBatch& batch, const archive::ResidueRun& run) {
  return batch.seeks(run.letter()) ||
         (batch.tolerance().is_ambiguous && iupac::bases_of(static_cast<char>(run.letter())) != 0);
}

bool is_scanned(const PatternBatch& batch, const archive::ResidueRun& run) {
  return may_match(batch, run) || (spans_gaps(batch.tolerance()) && !run.hides_bases());
}

}  // namespace

bool may_scan_other_letters(const archive::Container& archive, const PatternBatch& batch) {
  if (batch.alphabet() != symbols::Alphabet::kBases) return false;
  return batch.seeks_other_letters() || batch.tolerance().is_ambiguous ||
         (spans_gaps(batch.tolerance()) &&
          archive.total(archive::table::kOthers, archive::RunExtent::kInRuns) != 0);
}

bool meets_scanned_run(archive::RunReader& runs, const PatternBatch& batch, std::uint64_t begin,
                       std::uint64_t end) {
  bool meets = false;
  runs.for_each(begin, end, [&](const archive::ResidueRun& run) { meets = meets || is_scanned(batch, run); });
  return meets;
}

void scan_other_letters(archive::Cursor& cursor, const PatternBatch& batch,
                        const std::function<void(const Progress&)>& progress, const Visit& visit) {
  const Matcher& matcher = batch.matcher();
  const bool is_ambiguous = batch.tolerance().is_ambiguous;
  const RecordPlace all{.length = cursor.layout.total(archive::LayoutExtent::kResidues)};
  archive::LetterReader reader(cursor);
  archive::RunReader runs_at_hits(cursor.pages, archive::table::kOthers);
  Codes codes;
  // The starts that are yet to be scanned.
  std::uint64_t from = 0;
  std::uint64_t to = 0;
  const auto scan = [&] {
    for (std::uint64_t stop = 0; from < to; from = stop) {
      stop = std::min(to, from + archive::LetterReader::kMaxRead);
      read_codes(reader, all, static_cast<std::int64_t>(from),
                 static_cast<std::int64_t>(std::min(stop + matcher.longest() - 1, all.length)), is_ambiguous,
                 codes);
      matcher.scan_codes(codes, {}, {stop - from}, [&](Occurrence found) {
        found.start += from;
        const std::uint64_t end = found.start.value + matcher.length(found.variant);
        if (meets_scanned_run(runs_at_hits, batch, found.start.value, end)) visit(found);
      });
      if (progress) progress({stop, all.length});
    }
  };
  const auto want = [&](std::uint64_t begin, std::uint64_t end) {
    // Ranges that nearly touch are scanned as one.
    constexpr std::uint64_t kBridged = 256;
    if (begin > to + kBridged) {
      scan();
      from = begin;
    }
    to = end;
  };
  archive::RunReader runs(cursor.pages, archive::table::kOthers);
  runs.for_each(0, all.length, [&](const archive::ResidueRun& run) {
    if (!is_scanned(batch, run)) return;
    want(run.begin - std::min(run.begin, matcher.longest() - 1), run.begin + 1);
    // Unless the letter may match, an occurrence that starts deeper inside its run has too many mismatches.
    std::uint64_t depth = may_match(batch, run) ? run.end - run.begin : batch.tolerance().errors;
    // No match is mostly N. A probe may be, but every probe occurs at both ends of such a run too, and the
    // ranges around those hold the matches.
    if (is_ambiguous && run.letter() == 'N') depth = matcher.longest();
    want(run.end - std::min(run.end - run.begin, depth), run.end);
  });
  scan();
}

}  // namespace slpack::search
