#include "queries/answers.hpp"

#include <fmt/format.h>

#include <cmath>

#include "archive/search/patterns.hpp"
#include "grammar/slp/walk.hpp"
#include "queries/hard_problems.hpp"
#include "queries/match_table.hpp"
#include "queries/periods.hpp"
#include "queries/scans.hpp"
#include "queries/sparse_periods.hpp"
#include "queries/texts.hpp"
#include "queries/windows.hpp"

namespace slpack::queries {
namespace {

/// A table with up to this many entries takes a moment at worst.
constexpr double kSmallTable = 250'000;

/// Fingerprints say where the texts part, and the table proves that they do not part earlier. A mistake, were
/// the fingerprints ever to make one, is caught and tried again at another point.
std::uint64_t exact_common_prefix(TwoTexts& texts, slp::Symbol a, slp::Symbol b) {
  MatchTable table(texts.rules, texts.work);
  const auto share = [&](std::uint64_t length) {
    return length == 0 || (length <= std::min(texts.a.length(), texts.b.length()) &&
                           table.occurs_at(slp::substring(texts.rules, a, 0, length), b, 0));
  };
  for (;;) {
    const std::uint64_t same = Fingerprints(texts.rules, texts.work).common_prefix(a, b);
    if (share(same) && !share(same + 1)) return same;
  }
}

Matches match_by_table(TwoTexts& texts, std::optional<std::uint64_t> offset) {
  texts.expect_table();
  const slp::Symbol pattern = texts.a.load(texts.rules).root;
  const BalancedText text = texts.b.load(texts.rules);
  MatchTable table(texts.rules, texts.work);
  const MatchTable::Summary summary = table.summarise(pattern, text);
  Matches matches{{Engine::kTable}, summary.count};
  if (summary.count != 0) matches.first = summary.first;
  matches.is_at_offset = offset && *offset < texts.b.length() && table.occurs_at(pattern, text.root, *offset);
  return matches;
}

/// For a pattern that has been spelled out, or else is empty.
Engine choose_for_match(const TwoTexts& texts, const std::string& pattern, Engine asked) {
  // A shorter pattern may occur so often that listing its occurrences is no quicker than a scan.
  constexpr std::size_t kShortestSearched = 12;
  constexpr std::uint64_t kLongestListed = std::uint64_t{1} << 40;
  const bool can_search = !pattern.empty() && texts.b.is_all_nucleotides() &&
                          pattern.find_first_not_of("ACGT") == std::string::npos;
  if (asked == Engine::kFingerprints) throw Error("match works by the table, by search or by a scan");
  if ((asked == Engine::kSearch && !can_search) || (asked == Engine::kScan && pattern.empty())) {
    throw Error(
        fmt::format("a scan needs a pattern of at most {} letters; search also needs it to be bases, and the "
                    "text FASTA of nucleotides",
                    search::Patterns::kMaxLength));
  }
  if (asked != Engine::kAuto) return asked;
  if (pattern.empty() || texts.a.rules() * texts.b.rules() <= kSmallTable) return Engine::kTable;
  if (texts.b.is_quick_to_scan()) return Engine::kScan;
  return can_search && pattern.size() >= kShortestSearched && texts.b.length() <= kLongestListed
             ? Engine::kSearch
             : Engine::kTable;
}

/// It also sets the limit of work.
Engine choose_for_hard_query(TwoTexts& texts, const char* name, Engine asked) {
  texts.work.limit(name);
  return scan_or_fingerprints(name, asked, texts.are_quick_to_scan());
}

std::unique_ptr<Prefixes> prefixes_of(OneText& text, Engine asked) {
  // Where the table starts to win, by the benchmarks.
  constexpr double kLettersPerRule = 8192;
  if (asked == Engine::kFingerprints || asked == Engine::kSearch)
    throw Error("periods and covers work by the table or by a scan");
  const auto length = static_cast<double>(text.a.length());
  if (asked == Engine::kScan || (asked == Engine::kAuto && length <= kLettersPerRule * text.a.rules())) {
    text.work.expect(length / kLettersInStep);
    return prefixes_by_scan(text.a.readable(), text.operation.workspace(), text.work);
  }
  // Each border's length takes a pass over the rules, at worst.
  const double levels = std::log2(length + 2);
  text.work.expect(text.a.rules() * levels * levels);
  return prefixes_by_table(text.rules, text.a.load(text.rules), text.work);
}

}  // namespace

Equality answer_equal(const Operand& a, const Operand& b, const QueryOptions& options) {
  TwoTexts texts(a, b, options);
  Equality result{{options.engine}};
  if (options.engine == Engine::kSearch)
    throw Error("equal works by the table, by fingerprints or by a scan");
  if (options.engine == Engine::kAuto) {
    result.engine = texts.are_quick_to_scan() ? Engine::kScan : Engine::kFingerprints;
    if (texts.a.rules() * texts.b.rules() <= kSmallTable) result.engine = Engine::kTable;
  }
  std::uint64_t same = 0;
  if (result.engine == Engine::kScan) {
    texts.expect_scan();
    same = scan_common_prefix(texts.a.readable(), texts.b.readable(), texts.work);
  } else {
    if (result.engine == Engine::kTable) texts.expect_table();
    const slp::Symbol first = texts.a.load(texts.rules).root;
    const slp::Symbol second = texts.b.load(texts.rules).root;
    if (result.engine == Engine::kTable) {
      same = exact_common_prefix(texts, first, second);
    } else {
      Fingerprints prints(texts.rules, texts.work);
      same = prints.common_prefix(first, second);
      result.error_bound = prints.error_bound();
    }
  }
  if (same != std::max(texts.a.length(), texts.b.length())) result.first_difference = same;
  return result;
}

Matches answer_match(const Operand& pattern, const Operand& text, std::optional<std::uint64_t> offset,
                     const QueryOptions& options) {
  TwoTexts texts(pattern, text, options);
  if (texts.a.length() == 0) throw Error(pattern.archive, "the pattern is empty");
  std::string letters(texts.a.length() <= search::Patterns::kMaxLength ? texts.a.length() : 0, ' ');
  texts.a.read(0, {reinterpret_cast<std::uint8_t*>(letters.data()), letters.size()});
  Matches matches{{choose_for_match(texts, letters, options.engine)}};
  if (matches.engine == Engine::kTable) return match_by_table(texts, offset);
  const auto visit = [&](std::uint64_t at) {
    if (matches.count++ == 0) matches.first = at;
    if (at == offset) matches.is_at_offset = true;
  };
  if (matches.engine == Engine::kSearch) {
    texts.b.search(letters, visit);
  } else {
    texts.expect_scan();
    scan_for(letters, texts.b.readable(), texts.work, visit);
  }
  return matches;
}

std::vector<Progression> answer_periods(const Operand& text, const QueryOptions& options) {
  OneText one(text, options);
  return find_periods(*prefixes_of(one, options.engine), one.a.length());
}

std::vector<Progression> answer_covers(const Operand& text, const QueryOptions& options) {
  OneText one(text, options);
  return find_covers(*prefixes_of(one, options.engine), one.a.length());
}

Windows answer_subsequence(const Operand& text, const std::string& pattern, std::uint64_t width,
                           const QueryOptions& options) {
  if (pattern.empty()) throw Error("the pattern is empty");
  if (width == 0) throw Error("a window has at least one letter");
  OneText one(text, options);
  ByteVector letters(pattern.begin(), pattern.end());
  if (const LetterMap map = letter_map_of(one.a.folding()))
    std::ranges::transform(letters, letters.begin(), map);
  return count_windows(one.rules, one.a.load(one.rules), letters, width, one.work);
}

Embedding answer_embeds(const Operand& a, const Operand& b, const QueryOptions& options) {
  TwoTexts texts(a, b, options);
  if (choose_for_hard_query(texts, "embeds", options.engine) == Engine::kScan) {
    return {{Engine::kScan}, scan_embeds(texts.a.readable(), texts.b.readable(), texts.work)};
  }
  const slp::Symbol first = texts.a.load(texts.rules).root;
  const slp::Symbol second = texts.b.load(texts.rules).root;
  Fingerprints prints(texts.rules, texts.work);
  const bool embeds = is_subsequence_of(texts.rules, first, second, prints, texts.work);
  return {{Engine::kFingerprints, prints.error_bound()}, embeds};
}

Distance answer_hamming(const Operand& a, const Operand& b, const QueryOptions& options) {
  TwoTexts texts(a, b, options);
  if (texts.a.length() != texts.b.length()) {
    throw Error(b.archive,
                fmt::format("has {} letters, and {} has {}; the Hamming distance needs equal lengths",
                            texts.b.length(), a.archive, texts.a.length()));
  }
  if (choose_for_hard_query(texts, "hamming", options.engine) == Engine::kScan) {
    return {{Engine::kScan}, scan_hamming(texts.a.readable(), texts.b.readable(), texts.work)};
  }
  const slp::Symbol first = texts.a.load(texts.rules).root;
  const slp::Symbol second = texts.b.load(texts.rules).root;
  Fingerprints prints(texts.rules, texts.work);
  const std::uint64_t distance = hamming_distance(texts.rules, first, second, prints, texts.work);
  return {{Engine::kFingerprints, prints.error_bound()}, distance};
}

SparsePeriods answer_sparse_periods(const Operand& text, const QueryOptions& options) {
  OneText one(text, options);
  if (one.a.length() == 0) throw Error(text.archive, "the text is empty");
  one.work.limit("sparse-periods");
  const slp::Symbol root = one.a.load(one.rules).root;
  Fingerprints prints(one.rules, one.work);
  SparsePeriods result = find_sparse_periods(one.rules, root, prints, one.work);
  static_cast<Answer&>(result) = {Engine::kFingerprints, prints.error_bound()};
  if (result.codes.size() == SparsePeriods::kMostCodes)
    one.operation.warn("there may be more codes than are listed");
  if (result.total == SparsePeriods::kTooMany)
    one.operation.warn("there are too many sparse periods to count in 64 bits");
  return result;
}

}  // namespace slpack::queries
