#include "archive/search/amplicons.hpp"

#include "archive/lookup/request_lists.hpp"
#include "archive/search/count_rows.hpp"
#include "archive/search/find_hits.hpp"
#include "archive/search/misses.hpp"
#include "archive/search/pattern_loader.hpp"

namespace slpack::search {
namespace {

/// Collects the primers' sites in one record at a time, and pairs them. Patterns 2i and 2i + 1 are the
/// forward and the reverse primer of pair i.
class SitePairer {
 public:
  SitePairer(archive::Cursor& cursor, const AmpliconRequest& request, Patterns& primers, CountRows& rows)
      : request_(request),
        primers_(primers),
        rows_(rows),
        reader_(cursor),
        sites_(cursor.pages.workspace()) {}

  void add(const RecordLocator& at, const PatternMatch& site) {
    if (!record_ || record_->place() != at.place()) {
      finish_record();
      record_.emplace(at);
    }
    sites_.push_back(site);
  }

  /// Returns the number of products.
  std::uint64_t finish() {
    finish_record();
    return products_;
  }

 private:
  void finish_record() {
    for (std::uint64_t first = 0, i = 0; record_ && i < sites_.size(); ++i) {
      if (sites_.view(i).begin != sites_.get(first).begin) first = i;
      if (const PatternMatch left = sites_.get(i); !left.is_reverse()) pair_up(*record_, left, first);
    }
    sites_.clear();
  }

  /// The sites from `first` on start no earlier than `left`.
  void pair_up(const RecordLocator& at, const PatternMatch& left, std::uint64_t first) {
    const std::uint64_t longest = std::min(request_.max_length, at.place().length);
    const std::uint64_t end = sites_.size() + (request_.circular ? first : 0);
    for (std::uint64_t i = first; i < end; ++i) {
      PatternMatch right = sites_.get(i % sites_.size());
      if (i >= sites_.size()) right.begin += at.place().length;
      if (right.begin - left.begin >= longest) return;
      const std::uint64_t length = right.begin + right.length - left.begin;
      if (right.is_reverse() && right.pattern() == (left.pattern() ^ 1) && length >= left.length &&
          length <= longest)
        report(at, left, right);
    }
  }

  void report(const RecordLocator& at, const PatternMatch& left, const PatternMatch& right) {
    const bool is_reverse = left.pattern() % 2 != 0;
    // One primer at both ends makes one product, not one on each strand.
    if (is_reverse &&
        codes_of_iupac(primers_.letters(left.pattern())) == codes_of_iupac(primers_.letters(right.pattern())))
      return;
    ++products_;
    rows_.count(at, left.pattern() / 2);
    const std::uint64_t end = right.begin + right.length;
    if (request_.on_product) {
      request_.on_product({at.record().sample, at.record().name, primers_.name(left.pattern()), left.begin,
                           end, is_reverse, (is_reverse ? right : left).errors,
                           (is_reverse ? left : right).errors});
    }
    if (request_.on_letters) {
      read_round(reader_, at.place(), static_cast<std::int64_t>(left.begin), static_cast<std::int64_t>(end),
                 is_reverse, request_.on_letters);
    }
  }

  const AmpliconRequest& request_;
  Patterns& primers_;
  CountRows& rows_;
  archive::LetterReader reader_;
  std::optional<RecordLocator> record_;
  storage::PagedArray<PatternMatch> sites_;
  std::uint64_t products_ = 0;
};

}  // namespace

std::uint64_t find_amplicons(Operation& operation, archive::OpenArchive& archive,
                             const AmpliconRequest& request) {
  const HitRules rules{.tolerance = {.errors = request.mismatches,
                                     .is_ambiguous = request.ambiguous,
                                     .exact_end = request.exact_end},
                       .circular = request.circular,
                       .bases_only = true};
  archive::refuse_stdin_twice(archive.name(), request.primer_files, request.sample_lists);
  Patterns primers(operation.workspace());
  load_primers(operation, rules, request, primers);
  const SampleFilter samples(operation, archive, request.samples, request.sample_lists);
  warn_of_samples_without_bases(operation, archive, samples);
  archive.drop_idle();

  archive::Cursor cursor(archive.container(), operation.workspace());
  CountRows rows(cursor, samples, request.table, primers, 2);
  SitePairer pairer(cursor, request, primers, rows);
  find_hits(operation, cursor, primers, rules, samples,
            [&](const RecordLocator& at, const PatternMatch& site) { pairer.add(at, site); });
  const std::uint64_t products = pairer.finish();
  rows.finish();
  return products;
}

}  // namespace slpack::search
