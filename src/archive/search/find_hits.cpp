#include "archive/search/find_hits.hpp"

#include <set>

#include "archive/search/base_locator.hpp"
#include "archive/search/best_matches.hpp"
#include "archive/search/edit_search.hpp"
#include "archive/search/origins.hpp"
#include "archive/search/other_letters.hpp"
#include "archive/search/text_search.hpp"

namespace slpack::search {
namespace {

using archive::LayoutExtent;
using symbols::Alphabet;

/// Divides the patterns into batches, and makes up to three passes for each: through a text, over the letters
/// that are no base, and across the records' origins. With indels, the passes are EditSearch's.
class Searcher {
 public:
  Searcher(Operation& operation, archive::Cursor& cursor, Patterns& patterns, const HitRules& rules,
           const SampleFilter& samples, const HitVisitor& visit)
      : operation_(operation),
        progress_(operation.options().progress),
        cursor_(cursor),
        patterns_(patterns),
        rules_(rules),
        samples_(samples),
        has_bytes_(cursor.layout.total(LayoutExtent::kByteSymbols) != 0 && !rules.bases_only),
        eighth_(operation.budget().available() / 8),
        hits_(cursor, eighth_ / 4, rules, samples, visit) {}

  std::uint64_t run() {
    if (rules_.max_hits == 0) return 0;
    const bool has_bases = cursor_.layout.total(LayoutExtent::kResidues) != 0;
    if ((has_bases && has_bytes_) || rules_.circular || rules_.tolerance.has_indels) hits_.expect_disorder();
    std::set<unsigned> probe_errors;
    for (std::uint64_t i = 0; i < patterns_.size(); ++i) probe_errors.insert(probe_errors_of(i));
    for (const unsigned errors : probe_errors) {
      if (has_bases) search_in_batches(Alphabet::kBases, errors);
      if (has_bytes_) search_in_batches(Alphabet::kBytes, errors);
    }
    return hits_.finish();
  }

 private:
  unsigned probe_errors_of(std::uint64_t pattern) {
    return PatternBatch::probe_tolerance(rules_.tolerance, patterns_.length(pattern)).errors;
  }

  /// Empty for a pattern that cannot be in this text.
  Codes codes_of(Alphabet alphabet, std::uint64_t pattern) {
    const std::string letters = patterns_.letters(pattern);
    Codes codes;
    if (alphabet == Alphabet::kBytes || (rules_.literal && is_residues(letters))) {
      append_codes(alphabet, letters, codes);
    } else if (!has_bytes_ || reads_as_bases(letters)) {
      codes = codes_of_iupac(letters);
    }
    return codes;
  }

  void search_in_batches(Alphabet alphabet, unsigned probe_errors) {
    for (std::uint64_t next = 0; next < patterns_.size();) {
      std::optional<PatternBatch> batch;
      for (; next < patterns_.size(); ++next) {
        if (probe_errors_of(next) != probe_errors) continue;
        if (batch && batch->memory_with(patterns_.length(next)) > 2 * eighth_) {
          hits_.expect_disorder();
          break;
        }
        Codes codes = codes_of(alphabet, next);
        if (codes.empty()) continue;
        if (!batch) batch.emplace(alphabet, rules_.tolerance, codes.size());
        batch->add(static_cast<std::uint32_t>(next), std::move(codes));
      }
      if (!batch) return;
      const storage::Reservation memory(operation_.budget(), batch->memory_with(batch->longest()),
                                        "the patterns");
      batch->prepare();
      search_batch(*batch);
    }
  }

  void search_batch(const PatternBatch& batch) {
    const bool has_indels = rules_.tolerance.has_indels;
    const bool scans_others = may_scan_other_letters(cursor_.pages.container(), batch);
    if (scans_others && batch.may_match_bases()) hits_.expect_disorder();
    const std::uint64_t each =
        std::max(memory_for_each_reader(),
                 has_indels ? BestMatches::memory(batch.longest(), rules_.tolerance.errors) : 0);
    archive::Readers readers(cursor_.pages.container(), operation_.workspace(),
                             {operation_.threads(), 3 * eighth_, each});
    const storage::Reservation buffers(operation_.budget(), readers.size() * each, "searching");
    readers.kept(batch.alphabet()).pin_first_pages();
    if (has_indels)
      return EditSearch(cursor_, eighth_ / 4, batch, rules_, samples_).run(readers, progress_, hits_);

    if (batch.may_match_bases()) in_order([&] { find_in_text(readers, batch); });
    if (scans_others) {
      in_order([&] {
        scan_other_letters(readers[0], batch, progress_,
                           [&](const Occurrence& found) { add_hit(batch, found); });
      });
    }
    if (rules_.circular) find_across_origins(readers, batch);
  }

  template <typename Work>
  void in_order(const Work& work) {
    hits_.start_pass(true);
    try {
      work();
    } catch (const HitStream::Enough&) {
      return;
    }
  }

  static PatternMatch match_of(const PatternBatch& batch, const Occurrence& found) {
    return {found.start.value, static_cast<std::uint32_t>(batch.matcher().length(found.variant)),
            batch.variant_among_all(found.variant), found.mismatches};
  }
  void add_hit(const PatternBatch& batch, const Occurrence& found) {
    hits_.add_in_text(batch.alphabet(), match_of(batch, found));
  }

  void scan_text(archive::Readers& readers, const PatternBatch& batch, const Visit& visit) {
    search_text(readers, batch.matcher(), samples_.end_in_text(cursor_, batch.alphabet()), progress_, visit);
  }

  void find_in_text(archive::Readers& readers, const PatternBatch& batch) {
    if (batch.alphabet() == Alphabet::kBytes)
      return scan_text(readers, batch, [&](const Occurrence& found) { add_hit(batch, found); });
    const unsigned most = rules_.tolerance.errors;
    BaseLocator locator(cursor_.pages);
    archive::LetterReader reader(cursor_);
    Codes text;
    scan_text(readers, batch, [&](Occurrence found) {
      const Bytes pattern = batch.matcher().codes(found.variant);
      const std::uint64_t residue = locator.residue_of(found.start);
      found.start = {residue};
      if (locator.meets_other_letters(residue, pattern.size())) {
        if (most == 0 || meets_scanned_run(cursor_.others, batch, residue, residue + pattern.size())) return;
        read_codes(reader, {.offset = residue, .length = pattern.size()}, 0, std::ssize(pattern), false,
                   text);
        found.mismatches = batch.matcher().mismatches_in_codes(text.data(), found.variant);
      }
      if (found.mismatches <= most) add_hit(batch, found);
    });
  }

  void find_across_origins(archive::Readers& readers, const PatternBatch& batch) {
    hits_.start_pass(false);
    scan_origins(readers, samples_, batch.matcher(), batch.longest() - 1, progress_,
                 [&](const RecordPlace& place, std::int64_t start, const Occurrence& found) {
                   PatternMatch match = match_of(batch, found);
                   match.begin = place.length + start;
                   if (start < 0 && start + match.length > 0 && match.length <= place.length)
                     hits_.add(place, match);
                 });
  }

  Operation& operation_;
  const std::function<void(const Progress&)>& progress_;
  archive::Cursor& cursor_;
  Patterns& patterns_;
  const HitRules& rules_;
  const SampleFilter& samples_;
  const bool has_bytes_;
  /// Of the budget. The patterns take up to two, the readers three, and each sorter a quarter of one.
  const std::uint64_t eighth_;
  HitStream hits_;
};

}  // namespace

std::uint64_t find_hits(Operation& operation, archive::Cursor& cursor, Patterns& patterns,
                        const HitRules& rules, const SampleFilter& samples, const HitVisitor& visit) {
  return Searcher(operation, cursor, patterns, rules, samples, visit).run();
}

}  // namespace slpack::search
