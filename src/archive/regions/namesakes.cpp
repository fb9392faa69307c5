#include "archive/regions/namesakes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "archive/lookup/records.hpp"
#include "storage/stxxl_sorter.hpp"
#include "text/fasta/characters.hpp"
#include "util/ascii.hpp"
#include "util/checksum.hpp"
#include "util/iupac.hpp"

namespace slpack::archive {
namespace {

using storage::hash_words;

// The verdicts that refuse a line.
constexpr std::uint64_t kNoneFits = ~std::uint64_t{0} - 1;
constexpr std::uint64_t kHeadersDiffer = kNoneFits - 1;
constexpr std::uint64_t kHeadersAgree = kNoneFits - 2;

enum NamesakeTopic : std::uint8_t { kVerdictTopic, kLettersTopic, kWasteTopic, kSurveyNumberTopic };

// Rough costs, in comparisons of a pattern at one position.
constexpr std::uint64_t kCostOfRead = 128;
constexpr std::uint64_t kCostOfListing = 128;
constexpr std::uint64_t kCostOfSurvey = 16384;

/// Letters, as a search tells them apart.
std::uint64_t hash_of_folded(std::string_view letters, bool is_protein) {
  std::string folded(letters);
  for (char& letter : folded)
    letter = is_protein ? ascii::upper(letter) : static_cast<char>(iupac::bases_of(letter));
  return checksum_of(bytes_of(folded));
}

bool is_one_base(char code) { return std::has_single_bit(iupac::bases_of(code)); }

}  // namespace

struct Namesakes::Survey {
  std::uint64_t id;
  std::uint64_t cost_per_letter;
  /// Whether it lists each position under its letters, and so serves all exact patterns of one length.
  /// Otherwise it lists where one pattern fits.
  bool is_by_letters;
};

/// A line, as it reads on the forward strand.
struct Namesakes::HitQuestion {
  HitQuestion(const BedLine& line, const std::string& its_name, const PlacedSample& its_sample)
      : name(its_name),
        sample(its_sample),
        interval(line.interval),
        size(interval.wraps ? 0 : interval.end - interval.begin),
        group(checksum_of(bytes_of(name), sample.number)) {
    if (line.hit && line.name.size() == size &&
        (sample.is_protein ? fasta::is_peptide(line.name) : iupac::is_nucleotide(line.name))) {
      pattern = line.name;
      mismatches = line.hit->mismatches;
    }
    if (line.reverse && !sample.is_protein) {
      std::ranges::reverse(pattern);
      for (char& code : pattern)
        code = static_cast<char>(fasta::kComplements[static_cast<std::uint8_t>(code)]);
    }
    id = checksum_of(bytes_of(pattern), hash_words(hash_words(group, size), mismatches));
  }

  /// False only if the line spells its pattern, and that does not match `letters` as the line says.
  [[nodiscard]] bool may_be(std::string_view letters) const {
    std::uint64_t found = 0;
    for (std::size_t i = 0; i < pattern.size() && found <= mismatches; ++i) {
      const bool agree = sample.is_protein
                             ? ascii::upper(letters[i]) == ascii::upper(pattern[i])
                             : (is_ambiguous || is_one_base(letters[i])) &&
                                   (iupac::bases_of(letters[i]) & iupac::bases_of(pattern[i])) != 0;
      found += agree ? 0 : 1;
    }
    return found == mismatches;
  }

  /// Those that would answer it.
  [[nodiscard]] std::vector<Survey> surveys() const {
    if (size == 0 || size > LetterReader::kMaxRead || is_ambiguous) return {};
    if (pattern.empty()) return {{id, kCostOfListing, false}};
    std::vector<Survey> all = {{id, 1 + mismatches, false}};
    if (mismatches == 0 && (sample.is_protein || std::ranges::all_of(pattern, is_one_base)))
      all.push_back({hash_words(group, size), kCostOfListing + size, true});
    return all;
  }

  [[nodiscard]] std::uint64_t list_key(const Survey& survey, std::uint64_t at,
                                       std::string_view letters) const {
    return survey.is_by_letters ? hash_words(hash_of_folded(letters, sample.is_protein), at) : at;
  }

  const std::string& name;
  const PlacedSample& sample;
  Interval interval;
  /// 0 if it differs from record to record.
  std::uint64_t size;
  /// Empty if the line does not spell it.
  std::string pattern;
  std::uint64_t mismatches = 0;
  /// Whether it is taken for a hit of `search --ambiguous`, which a line does not say.
  bool is_ambiguous = false;
  /// Hashes: of the sample and the name; and of all but the interval's place.
  std::uint64_t group;
  std::uint64_t id = 0;
};

Namesakes::Namesakes(Cursor& cursor, RecordFinder& records, RegionOptions options)
    : cursor_(cursor),
      records_(records),
      options_(options),
      letters_(cursor),
      known_(cursor.pages.workspace()),
      lists_(cursor.pages.workspace()) {}

Record Namesakes::choose(const BedLine& line, const std::string& name, const PlacedSample& sample) {
  HitQuestion question(line, name, sample);
  const std::uint64_t key = hash_words(hash_words(question.id, line.interval.begin), line.interval.end);
  if (known(kVerdictTopic, key) == 0) {
    const std::uint64_t strict = verdict_on(question);
    question.is_ambiguous = true;
    remember(kVerdictTopic, key, (strict == kNoneFits ? verdict_on(question) : strict) + 1);
  }
  const std::uint64_t verdict = known(kVerdictTopic, key) - 1;
  if (std::optional<Record> record = records_.find_from(name, verdict, sample)) return *std::move(record);
  throw BadRegion(fmt::format(
      "sample {} has several records with the same name, '{}', and this line {}", sample.name, name,
      verdict == kNoneFits        ? "fits none of them"
      : verdict == kHeadersDiffer ? "does not tell which was hit; put the record's whole header in the first "
                                    "column, or rename the records"
                                  : "does not tell which was hit; rename the records"));
}

std::uint64_t Namesakes::verdict_on(const HitQuestion& question) {
  std::uint64_t verdict = kNoneFits;
  std::string written;
  std::uint64_t waste = 0;
  for_each_candidate(question, [&](const Record& record) {
    Region region = region_of(record, question.interval, options_.circular);
    const bool is_spelled = !question.pattern.empty() && question.size <= LetterReader::kMaxRead;
    if (region.clipped || (is_spelled && !question.may_be(letters_of(region)))) {
      ++waste;
      return true;
    }
    add_flanks(region, options_.flank);
    const bool is_short = region.end - region.begin <= LetterReader::kMaxRead;
    std::string letters = is_short ? letters_of(region) : "";
    if (verdict != kNoneFits && (!is_short || letters != written)) {
      verdict =
          header_at(cursor_, verdict) == header_at(cursor_, record.number) ? kHeadersAgree : kHeadersDiffer;
      return false;
    }
    if (verdict == kNoneFits) verdict = record.number;
    written = std::move(letters);
    return true;
  });
  if (waste != 0) count_waste(question, waste);
  return verdict;
}

void Namesakes::for_each_namesake(const HitQuestion& question, const Visit& visit) {
  std::optional<Record> record = records_.find_from(question.name, 0, question.sample);
  while (record && visit(*record))
    record = records_.find_from(question.name, record->number + 1, question.sample);
}

void Namesakes::for_each_candidate(const HitQuestion& question, const Visit& visit) {
  for (const Survey& survey : question.surveys()) {
    const Listed least{known(kSurveyNumberTopic, survey.id),
                       question.list_key(survey, question.interval.begin, question.pattern), 0};
    if (least.survey == 0) continue;
    for (std::uint64_t at = lists_.partition_point([&](const Listed& listed) { return listed < least; });
         at < lists_.size(); ++at) {
      const Listed listed = lists_.get(at);
      if (listed.survey != least.survey || listed.key != least.key) break;
      const std::optional<Record> record = records_.find_from(question.name, listed.record, question.sample);
      if (!record || !visit(*record)) break;
    }
    return;
  }
  for_each_namesake(question, visit);
}

void Namesakes::count_waste(const HitQuestion& question, std::uint64_t records) {
  if (known(kLettersTopic, question.group) == 0) {
    std::uint64_t letters = 1;
    for_each_namesake(question, [&](const Record& record) {
      letters += record.length;
      return true;
    });
    remember(kLettersTopic, question.group, letters);
  }
  for (const Survey& survey : question.surveys()) {
    const std::uint64_t waste = known(kWasteTopic, survey.id) + records * kCostOfRead;
    remember(kWasteTopic, survey.id, waste);
    if (waste >= kCostOfSurvey && waste / survey.cost_per_letter >= known(kLettersTopic, question.group) &&
        known(kSurveyNumberTopic, survey.id) == 0)
      make_survey(question, survey);
  }
}

void Namesakes::make_survey(const HitQuestion& question, const Survey& survey) {
  const std::uint64_t number = ++surveys_;
  storage::Workspace& workspace = cursor_.pages.workspace();
  storage::StxxlSorter<storage::SortRecord> sorter(workspace, workspace.budget.available() / 8);
  for_each_namesake(question, [&](const Record& record) {
    for (std::uint64_t from = 0;; from += LetterReader::kMaxRead) {
      const Interval part{from, from + LetterReader::kMaxRead + question.size - 1};
      const std::string letters = letters_of(region_of(record, part, options_.circular));
      if (letters.size() < question.size) return true;
      for (std::size_t at = 0; at + question.size <= letters.size(); ++at) {
        const std::string_view window = std::string_view(letters).substr(at, question.size);
        if (survey.is_by_letters || question.may_be(window))
          sorter.add(storage::SortRecord{question.list_key(survey, from + at, window)} << 64 | record.number);
      }
    }
  });
  sorter.sort();
  while (const std::optional<storage::SortRecord> listed = sorter.next())
    lists_.push_back(
        {number, static_cast<std::uint64_t>(*listed >> 64), static_cast<std::uint64_t>(*listed)});
  remember(kSurveyNumberTopic, survey.id, number);
}

std::string Namesakes::letters_of(const Region& region) {
  std::string letters;
  letters_.read(region, false, [&](std::string_view part) { letters += part; });
  return letters;
}

}  // namespace slpack::archive
