#include "archive/search/text_search.hpp"

#include <algorithm>
#include <queue>

#include "archive/read/outline.hpp"
#include "archive/read/preload.hpp"
#include "archive/search/patterns.hpp"
#include "storage/paged_array.hpp"
#include "util/pipeline.hpp"

namespace slpack::search {
namespace {

/// The occurrences found so far, in order, from which those inside copies follow.
class OccurrenceList {
 public:
  OccurrenceList(storage::Workspace& workspace, const Matcher& matcher, const Visit& visit)
      : list_(workspace), matcher_(matcher), visit_(visit) {}

  void add(const Occurrence& occurrence) {
    list_.push_back(occurrence);
    visit_(occurrence);
  }

  /// Adds those that start in a copy, at least the longest pattern's length before its end.
  void add_images(const Copy& copy) {
    if (list_.size() == 0) return;
    if (copy.reversed()) {
      add_reversed_images(copy);
      return;
    }
    const TextPosition last = copy.source() + (copy.length - matcher_.longest());
    for (std::uint64_t i = first_from(copy.source()); i < list_.size() && list_.view(i).start <= last; ++i) {
      Occurrence image = list_.get(i);
      image.start = copy.target + (image.start - copy.source());
      add(image);
    }
  }

 private:
  /// An occurrence's end becomes its image's start, so patterns of unequal lengths come a little out of
  /// order.
  void add_reversed_images(const Copy& copy) {
    const TextPosition source = copy.source();
    const TextPosition source_end = source + copy.length;
    const auto later = [](const Occurrence& a, const Occurrence& b) { return b < a; };
    std::priority_queue<Occurrence, std::vector<Occurrence>, decltype(later)> waiting;
    for (std::uint64_t i = first_from(source_end); i != 0 && list_.view(i - 1).start >= source; --i) {
      const Occurrence original = list_.get(i - 1);
      const TextPosition end_of_image = copy.target + (source_end - original.start);
      for (; !waiting.empty() && waiting.top().start + matcher_.longest() < end_of_image; waiting.pop()) {
        add(waiting.top());
      }
      const std::uint64_t length = matcher_.length(original.variant);
      if (original.start + length > source_end || original.start + length < source + matcher_.longest())
        continue;
      waiting.push({end_of_image - length, original.variant ^ 1, original.mismatches});
    }
    for (; !waiting.empty(); waiting.pop()) add(waiting.top());
  }

  std::uint64_t first_from(TextPosition position) {
    return list_.partition_point([&](const Occurrence& occurrence) { return occurrence.start < position; });
  }

  storage::PagedArray<Occurrence> list_;
  const Matcher& matcher_;
  const Visit& visit_;
};

/// An outline, and the occurrences in as many of its passages as there was room for.
struct ScanJob {
  archive::Outline outline;
  std::vector<Occurrence> found;
  std::size_t scanned = 0;
  Progress progress;
};

/// Where a passage's scan starts: just after the last start that the copy before it accounts for.
TextPosition first_start(const archive::Passage& passage, const Matcher& matcher) {
  return passage.follows_copy ? passage.begin - (matcher.longest() - 1) : passage.begin;
}

/// The end of the text's first few samples, more or less. Most chains of copies run through them, so it pays
/// to spell them out if the copies are many.
TextPosition shared_start(archive::Readers& readers, symbols::Alphabet alphabet, TextPosition end) {
  constexpr std::uint64_t kMostBytes = 8 * kMiB;
  constexpr std::uint64_t kBytesForCopy = 32;
  constexpr std::uint64_t kPartsOfText = 16;
  const std::uint64_t copies = readers[0].pages.container().total(archive::tables_of(alphabet).factors,
                                                                  archive::FactorExtent::kCopies);
  const std::uint64_t bytes = std::min({kMostBytes, std::min(copies, kMostBytes) * kBytesForCopy,
                                        readers[0].pages.workspace().budget.available() / 4});
  return {std::min(symbols::in_symbols(alphabet, 4 * bytes), end.value / kPartsOfText)};
}

void scan_ahead(ScanJob& job, const Matcher& matcher) {
  job.found.clear();
  for (job.scanned = 0; job.scanned < job.outline.passages.size(); ++job.scanned) {
    const archive::Passage& passage = job.outline.passages[job.scanned];
    if (job.found.size() >= Matcher::kMostHeld ||
        !matcher.scan({passage.around}, first_start(passage, matcher), passage.end, job.found)) {
      return;
    }
  }
}

void deliver(const ScanJob& job, const Matcher& matcher, OccurrenceList& list) {
  auto copy = job.outline.long_copies.begin();
  const auto add_copies_before = [&](TextPosition position) {
    for (; copy != job.outline.long_copies.end() && copy->target < position; ++copy) list.add_images(*copy);
  };
  auto found = job.found.begin();
  for (std::size_t i = 0; i < job.outline.passages.size(); ++i) {
    const archive::Passage& passage = job.outline.passages[i];
    add_copies_before(passage.begin);
    for (; found != job.found.end() && found->start < passage.end; ++found) list.add(*found);
    if (i >= job.scanned) {
      matcher.scan_all({passage.around}, first_start(passage, matcher), passage.end,
                       [&](const Occurrence& occurrence) { list.add(occurrence); });
    }
  }
  add_copies_before({~std::uint64_t{0}});
}

}  // namespace

std::uint64_t memory_for_each_reader() {
  return archive::Outline::kMemory + 2 * Patterns::kMaxLength + 2 * Matcher::kMostHeld * sizeof(Occurrence);
}

void search_text(archive::Readers& readers, const Matcher& matcher, TextPosition end,
                 const std::function<void(const Progress&)>& progress, const Visit& visit) {
  const std::uint64_t longest = matcher.longest();
  // A copy is spared only where that saves more than reading the margins around it costs. Text that is
  // mostly new is read whole, so that it is kept whole and later copies of it need none of its pages.
  archive::Outliner outliner(readers, matcher.alphabet(),
                             {.shortest = 2 * longest + 32,
                              .sparse = 2 * longest + 256,
                              .margin = longest,
                              .needs_few_literals = true});
  archive::preload(
      readers, matcher.alphabet(), shared_start(readers, matcher.alphabet(), end), [] {},
      archive::Costly::kAll);
  OccurrenceList list(readers[0].pages.workspace(), matcher, visit);
  std::vector<ScanJob> jobs(readers.size());
  const auto take = [&](unsigned worker) {
    if (outliner.progress().done > end.value + longest) return false;
    const bool taken = outliner.next(worker, jobs[worker].outline);
    jobs[worker].progress = outliner.progress();
    return taken;
  };
  const auto finish = [&](unsigned worker) {
    deliver(jobs[worker], matcher, list);
    if (progress) progress(jobs[worker].progress);
  };
  run_pipeline(
      readers.size(), take,
      {{Stage::Order::kParallel, [&](unsigned worker) { outliner.fill(worker, jobs[worker].outline); }},
       {Stage::Order::kInTurn, [&](unsigned worker) { outliner.keep(jobs[worker].outline); }},
       {Stage::Order::kParallel, [&](unsigned worker) { scan_ahead(jobs[worker], matcher); }},
       {Stage::Order::kInTurn, finish}});
}

}  // namespace slpack::search
