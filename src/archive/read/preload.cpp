#include "archive/read/preload.hpp"

#include <algorithm>

#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

constexpr symbols::Alphabet kBases = symbols::Alphabet::kBases;

/// Fewer bases than this are read before a preload could pay.
constexpr std::uint64_t kWorthProbing = 16 * kMiB;
constexpr std::uint64_t kProbes = 128;
constexpr std::uint64_t kProbeLength = 4 * kKiB;
/// Probes that have met this many factors have seen enough.
constexpr std::size_t kMostVisits = 64 * kKiB;

/// A trial is judged as a whole, so it is shorter than a step of costly pages.
constexpr std::uint64_t kTrialsInStep = 4;

// What preloading costs, in visits to factors.
constexpr std::uint64_t kVisitsPerCopy = 2;
constexpr std::uint64_t kBasesPerVisit = 512;

/// Text of long copies is quick to read once their sources are kept, so it is left out.
bool is_costly(symbols::Alphabet alphabet, const PageOf<FactorExtent>& page) {
  const std::uint64_t work = page.extent(FactorExtent::kCopies) +
                             KeptText::work_of_literals(alphabet, page.extent(FactorExtent::kLiterals));
  return KeptText::is_costly(alphabet, page.extent(FactorExtent::kSymbols), work);
}

/// Follows the copies of `range` down to literals, and lists the factors before `floor` that it meets. What
/// lies after `floor` is being read anyway.
void probe(TextReader& text, TextRange range, TextPosition floor, unsigned depth,
           std::vector<TextPosition>& visits) {
  require(depth <= kMaxDepth, "a chain of copies is too long");
  for (TextPosition at = range.begin; at < range.end && visits.size() < kMostVisits;) {
    const auto page = text.factor_page(at);
    const Copy copy = page->copy(page->row_at(at));
    const TextPosition stop = std::min(range.end, copy.end());
    if (at < floor) visits.push_back(at);
    if (copy.target < stop) {
      const Copy part = copy.slice(std::max(at, copy.target), stop);
      probe(text, {part.source(), std::min(floor, part.source() + part.length)}, floor, depth + 1, visits);
    }
    at = stop;
  }
}

/// Where a read of some text would go, in order.
struct Survey {
  std::vector<TextPosition> visits;
  /// How many visits each one stands for.
  double weight = 0;
};

std::uint64_t size_of(std::span<const TextRange> ranges) {
  std::uint64_t total = 0;
  for (const TextRange& range : ranges) total += range.end - range.begin;
  return total;
}

/// For reading `count` bases like those in `wanted`. Only a read in sequence decodes its own text just once.
Survey survey(TextReader& text, std::span<const TextRange> wanted, std::uint64_t count, bool is_in_sequence) {
  const std::uint64_t total = size_of(wanted);
  Survey found;
  std::uint64_t probed = 0;
  for (std::uint64_t i = 0; i < kProbes && found.visits.size() < kMostVisits; ++i) {
    // An odd stride takes each place once, and spreads the early probes over all of the text.
    constexpr std::uint64_t kStride = 49;
    std::uint64_t skip = total / kProbes * (i * kStride % kProbes);
    auto range = wanted.begin();
    for (; skip >= range->end - range->begin; ++range) skip -= range->end - range->begin;
    const TextRange part{range->begin + skip, std::min(range->end, range->begin + skip + kProbeLength)};
    probe(text, part, is_in_sequence ? range->begin : range->end, 0, found.visits);
    probed += part.end - part.begin;
  }
  std::ranges::sort(found.visits);
  found.weight = static_cast<double>(count) / static_cast<double>(probed);
  return found;
}

TextPosition best_end(PageReader& pages, const Survey& found) {
  TextPosition best;
  double best_gain = 0;
  double gain = 0;
  TextPosition at;
  for (auto visit = found.visits.begin(); visit != found.visits.end();) {
    const auto page = pages.find(table::kBaseFactors, FactorExtent::kSymbols, at.value);
    at = {page.end(FactorExtent::kSymbols)};
    const auto first = std::exchange(visit, std::lower_bound(visit, found.visits.end(), at));
    if (!is_costly(kBases, page)) continue;
    const std::uint64_t cost = page.extent(FactorExtent::kCopies) * kVisitsPerCopy +
                               page.extent(FactorExtent::kSymbols) / kBasesPerVisit;
    gain += found.weight * static_cast<double>(visit - first) - static_cast<double>(cost);
    if (gain > best_gain) {
      best_gain = gain;
      best = at;
    }
    // The visits that are left cannot make up for the loss.
    if (gain + found.weight * static_cast<double>(found.visits.end() - visit) <= best_gain) break;
  }
  return best;
}

/// The next run of costly pages from `from` on, cut to what a reader takes at a time. Empty at `end`.
TextRange next_step(PageReader& pages, symbols::Alphabet alphabet, TextPosition from, TextPosition end,
                    Costly costly) {
  const std::uint64_t longest = symbols::in_symbols(alphabet, 4 * kPreloadMemory);
  if (costly == Costly::kByTrial) return {from, std::min(end, from + longest / kTrialsInStep)};
  if (costly == Costly::kAll) return {from, std::min(end, from + longest)};
  TextRange step{from, from};
  while (step.end < end && step.end - step.begin < longest) {
    const auto page = pages.find(tables_of(alphabet).factors, FactorExtent::kSymbols, step.end.value);
    const TextPosition page_end = std::min(end, TextPosition{page.end(FactorExtent::kSymbols)});
    if (is_costly(alphabet, page)) {
      step.end = std::min(page_end, step.begin + longest);
    } else if (step.begin == step.end) {
      step = {page_end, page_end};
    } else {
      break;
    }
  }
  return step;
}

TextPosition surveyed_end(Cursor& cursor, std::span<const TextRange> wanted, std::uint64_t count,
                          bool is_in_sequence) {
  TextReader& text = cursor.text(kBases);
  if (count < kWorthProbing || size_of(wanted) == 0 || text.rules_end() != TextPosition{}) return {};
  storage::Reservation memory(cursor.pages.workspace().budget);
  if (!memory.try_grow_spare(2 * kMostVisits * sizeof(TextPosition))) return {};
  try {
    return best_end(cursor.pages, survey(text, wanted, count, is_in_sequence));
  } catch (const Malformed&) {
    return {};
  }
}

}  // namespace

TextPosition preload_end(Cursor& cursor, std::span<const TextRange> wanted) {
  return surveyed_end(cursor, wanted, size_of(wanted), true);
}

TextPosition preload_end_for_scattered(Cursor& cursor, std::span<const TextRange> examples,
                                       std::uint64_t count) {
  return surveyed_end(cursor, examples, count, false);
}

void preload(Readers& readers, symbols::Alphabet alphabet, TextPosition end,
             const std::function<void()>& after_step, Costly costly) {
  std::vector<Cursor*> cursors;
  for (unsigned i = 0; i < readers.size(); ++i) cursors.push_back(&readers[i]);
  preload(cursors, readers.kept(alphabet), alphabet, {{}, end}, costly, after_step);
}

void preload(std::span<Cursor* const> cursors, KeptText& kept, symbols::Alphabet alphabet, TextRange whole,
             Costly costly, const std::function<void()>& after_step) {
  TextPosition next = std::max(whole.begin, cursors[0]->text(alphabet).rules_end());
  if (whole.end <= next) return;
  struct PreloadJob {
    TextRange range;
    symbols::PackedBuffer packed;
    bool is_wanted = false;
  };
  std::vector<PreloadJob> jobs(cursors.size());
  const auto take = [&](unsigned worker) {
    const TextRange step = jobs[worker].range =
        next_step(cursors[worker]->pages, alphabet, next, whole.end, costly);
    next = step.end;
    return step.begin != step.end;
  };
  const auto decode = [&](unsigned worker) {
    auto& [range, packed, is_wanted] = jobs[worker];
    packed.grow_to(symbols::packed_size(alphabet, range.end - range.begin));
    is_wanted = cursors[worker]->text(alphabet).read(range.begin, range.end - range.begin, packed.data());
  };
  const auto keep = [&](unsigned worker) {
    const auto& [range, packed, is_wanted] = jobs[worker];
    if (is_wanted || costly != Costly::kByTrial)
      kept.add({packed.data(), range.begin, range.end - range.begin});
    after_step();
  };
  try {
    run_pipeline(static_cast<unsigned>(cursors.size()), take,
                 {{Stage::Order::kParallel, decode}, {Stage::Order::kInTurn, keep}});
  } catch (const Malformed&) {
    return;
  }
}

}  // namespace slpack::archive
