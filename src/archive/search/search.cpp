#include "archive/search/search.hpp"

#include "archive/lookup/request_lists.hpp"
#include "archive/search/count_rows.hpp"
#include "archive/search/find_hits.hpp"
#include "archive/search/misses.hpp"
#include "archive/search/pattern_loader.hpp"

namespace slpack::search {

std::uint64_t search_archive(Operation& operation, archive::OpenArchive& archive,
                             const SearchRequest& request) {
  if (request.edits != 0 && request.mismatches != 0)
    throw Error("edits include mismatches, so allow either the one or the other");
  if (request.literal && request.ambiguous)
    throw Error("a search is either literal or ambiguous: N cannot stand both for itself and for any base");
  const HitRules rules{
      .tolerance = {request.mismatches + request.edits, request.edits != 0, request.ambiguous},
      .forward_only = request.forward_only,
      .literal = request.literal,
      .circular = request.circular,
      .max_hits = request.max_hits,
      .needs_order = request.on_hit || request.table.on_cell};
  const std::vector<std::string> files = archive::joined(request.pattern_file, request.pattern_files);
  archive::refuse_stdin_twice(archive.name(), files, request.sample_lists);
  Patterns patterns(operation.workspace());
  load_patterns(operation, archive.container(), rules, request.patterns, files, patterns);
  const SampleFilter samples(operation, archive, request.samples, request.sample_lists);
  warn_of_misses(operation, archive, patterns, rules, samples);
  archive.drop_idle();

  archive::Cursor cursor(archive.container(), operation.workspace());
  CountRows rows(cursor, samples, request.table, patterns, 1);
  const std::uint64_t hits = find_hits(
      operation, cursor, patterns, rules, samples, [&](const RecordLocator& at, const PatternMatch& match) {
        ++patterns.hits(match.pattern());
        rows.count(at, match.pattern());
        if (!request.on_hit) return;
        request.on_hit({at.record().sample, at.record().name, patterns.name(match.pattern()), match.begin,
                        match.begin + match.length, match.is_reverse(), match.errors});
      });
  rows.finish();
  for (std::uint64_t i = 0; request.on_count && i < patterns.size(); ++i)
    request.on_count(patterns.name(i), patterns.hits(i));
  return hits;
}

}  // namespace slpack::search
