#include "grammar/lz77/external_index.hpp"

#include <numeric>
#include <utility>

#include "grammar/lz77/chains.hpp"

namespace slpack::lz77 {
namespace {

using storage::SortRecord;

constexpr unsigned kRecordBits = TextSurvey::kRecordBits;
/// Records that are sorted by position have it at the top, above two fields as wide.
constexpr unsigned kFieldBits = 40;

// The work for one record in each stage.
constexpr std::uint64_t kKeyWork = 30;
constexpr std::uint64_t kMatchWork = 70;
constexpr std::uint64_t kStoreWork = 40;
constexpr std::uint64_t kTupleWork = 40;
constexpr std::uint64_t kRenameWork = 35;
constexpr std::uint64_t kApplyWork = 15;
constexpr std::uint64_t kLinkStageWork = 28;
constexpr std::uint64_t kRoundWork = kTupleWork + kRenameWork + kApplyWork;
constexpr std::uint64_t kLinkWork = 3 * kLinkStageWork;

std::uint64_t field(SortRecord record, unsigned shift, unsigned bits = kFieldBits) {
  return static_cast<std::uint64_t>(record >> shift) & ((std::uint64_t{1} << bits) - 1);
}

SortRecord pack_fields(std::uint64_t first, std::uint64_t second, std::uint64_t third) {
  return (SortRecord{first} << kFieldBits | second) << kFieldBits | third;
}

}  // namespace

std::uint64_t ExternalIndex::work_of(std::uint64_t size, const TextSurvey& survey) {
  return size * (kKeyWork + kMatchWork + kStoreWork) +
         std::reduce(survey.tied.begin(), survey.tied.end()) * kRoundWork +
         (survey.tied.empty() ? 0 : survey.tied[0] * kLinkWork);
}

ExternalIndex::ExternalIndex(ParseJob& job, const TextSurvey& survey, std::uint64_t later_work)
    : job_(job),
      size_(job.text.size),
      meter_(job.meter),
      survey_(survey),
      matches_(job.workspace),
      ranks_(job.workspace),
      repeated_(job.workspace),
      unsettled_(job.workspace),
      links_(job.workspace) {
  sort_by_keys();
  const std::uint64_t after_rounds = repeated_.size() * kLinkWork + later_work;
  for (std::uint64_t round = 0, known = survey.key_length; unsettled_count_ != 0;
       ++round, known *= survey.ranks_in_record) {
    std::uint64_t records = unsettled_count_;
    for (std::size_t later = round + 1; later < survey.tied.size(); ++later)
      records += std::min(survey.tied[later], unsettled_count_);
    meter_.expect(records * kRoundWork + after_rounds);
    refine(known);
  }
  meter_.expect(after_rounds);
  link_repeated();
}

ExternalIndex::Sorter ExternalIndex::make_sorter(std::uint64_t records) {
  return {job_.workspace, job_.memory / 32 * 15, records, [this] { meter_.report(); }};
}

// A key that the text's end cuts short is filled with the least letter. So that such suffixes come before
// their equals, shortest first, a record ends with their length, and for the others with more than any such.
void ExternalIndex::add_keys(Sorter& by_key) {
  TextWindow letters(job_.text);
  const auto shift = static_cast<unsigned>(kRecordBits - survey_.key_length * survey_.letter_bits);
  std::array<SortRecord, 256> last_letters{};
  for (std::size_t letter = 0; letter < survey_.codes.size(); ++letter)
    last_letters[letter] = SortRecord{survey_.codes[letter]} << shift;
  SortRecord key = 0;
  for (std::uint64_t end = 1; end < size_ + survey_.key_length; ++end) {
    key = key << survey_.letter_bits | (end <= size_ ? last_letters[letters[end - 1]] : 0);
    if (end < survey_.key_length) continue;
    by_key.add(key | (end <= size_ ? end : size_ + survey_.key_length - end));
    meter_.spend(kKeyWork);
  }
}

void ExternalIndex::sort_by_keys() {
  constexpr unsigned kMatchBits = kFieldBits + kSourceShift;
  Sorter by_position = make_sorter(size_);
  {
    Sorter by_key = make_sorter(size_);
    add_keys(by_key);
    by_key.sort();
    KeyTrie trie(survey_.key_length, [&](const KeyedPosition& found) {
      by_position.add(
          (SortRecord{found.position} << kFieldBits | found.rank) << kMatchBits |
          (found.match.source << kSourceShift | (found.is_repeated ? kIsRepeated : 0) | found.match.length));
    });
    SortRecord last = 0;
    std::uint64_t last_length = 0;
    std::array<std::uint8_t, kRecordBits + 1> letters_above{};
    for (unsigned width = 0; width <= kRecordBits; ++width)
      letters_above[width] = static_cast<std::uint8_t>((kRecordBits - width) / survey_.letter_bits);
    while (const std::optional<SortRecord> record = by_key.next()) {
      const std::uint64_t tail = field(*record, 0, survey_.position_bits);
      const std::uint64_t length = std::min(tail, survey_.key_length);
      const std::uint64_t equal = letters_above[storage::width_of(*record ^ std::exchange(last, *record))];
      trie.add(tail < survey_.key_length ? size_ - tail : tail - survey_.key_length,
               std::min({equal, length, std::exchange(last_length, length)}));
      meter_.spend(kMatchWork);
    }
    trie.finish();
  }
  by_position.sort();
  while (const std::optional<SortRecord> record = by_position.next()) {
    if ((*record & kIsRepeated) != 0) {
      repeated_.push_back(matches_.size());
      unsettled_.push_back(matches_.size());
    }
    matches_.push_back(field(*record, 0, kMatchBits));
    ranks_.push_back(field(*record, kMatchBits));
    meter_.spend(kStoreWork);
  }
  unsettled_count_ = unsettled_.size();
}

void ExternalIndex::refine(std::uint64_t known) {
  Sorter changes = make_sorter(unsettled_count_);
  {
    Sorter by_ranks = make_sorter(unsettled_count_);
    for (std::uint64_t i = 0; i < unsettled_count_; ++i) {
      const std::uint64_t position = unsettled_.get(i);
      SortRecord record = 0;
      for (std::uint64_t at = position, left = survey_.ranks_in_record; left != 0; --left, at += known)
        record = (record | (at < size_ ? ranks_.get(at) : 0)) << survey_.position_bits;
      by_ranks.add(record | position);
      meter_.spend(kTupleWork);
    }
    by_ranks.sort();
    rename(by_ranks, changes);
  }
  changes.sort();
  apply(changes);
}

/// A change is a position, its new rank, and whether it now has that to itself.
void ExternalIndex::rename(Sorter& by_ranks, Sorter& changes) {
  std::uint64_t old_rank = 0;
  std::uint64_t place = 0;
  std::uint64_t rank = 0;
  bool is_first = true;
  for (std::optional<SortRecord> next = by_ranks.next(); next; ++place) {
    const SortRecord record = *next;
    next = by_ranks.next();
    if (const std::uint64_t own =
            field(record, survey_.ranks_in_record * survey_.position_bits, survey_.position_bits);
        own != old_rank)
      place = old_rank = own;
    if (is_first) rank = place;
    const bool is_last = !next || (*next ^ record) >> survey_.position_bits != 0;
    const bool is_alone = is_first && is_last;
    if (is_alone || rank != old_rank)
      changes.add(pack_fields(field(record, 0, survey_.position_bits), rank, is_alone ? 1 : 0));
    is_first = is_last;
    meter_.spend(kRenameWork);
  }
}

void ExternalIndex::apply(Sorter& changes) {
  std::optional<SortRecord> change = changes.next();
  std::uint64_t kept = 0;
  for (std::uint64_t i = 0; i < unsettled_count_; ++i) {
    const std::uint64_t position = unsettled_.get(i);
    bool is_alone = false;
    if (change && field(*change, 2 * kFieldBits) == position) {
      ranks_.set(position, field(*change, kFieldBits));
      is_alone = field(*change, 0) != 0;
      change = changes.next();
    }
    if (!is_alone) unsettled_.set(kept++, position);
    meter_.spend(kApplyWork);
  }
  unsettled_count_ = kept;
}

void ExternalIndex::link_repeated() {
  Sorter by_position = make_sorter(repeated_.size());
  {
    Sorter by_rank = make_sorter(repeated_.size());
    for (std::uint64_t i = 0; i < repeated_.size(); ++i) {
      const std::uint64_t position = repeated_.get(i);
      by_rank.add(pack_fields(0, std::exchange(ranks_.edit(position), i), position));
      meter_.spend(kLinkStageWork);
    }
    by_rank.sort();
    // The positions that have met no earlier one yet. They rise, so each is linked to the one below it.
    storage::PagedArray<std::uint64_t>& stack = unsettled_;
    stack.clear();
    std::uint64_t top = kNoLink;
    const auto pop = [&](std::uint64_t earlier) {
      const std::uint64_t below = stack.pop_back();
      by_position.add(pack_fields(std::exchange(top, below), below, earlier));
    };
    while (const std::optional<SortRecord> record = by_rank.next()) {
      const std::uint64_t position = field(*record, 0);
      while (top != kNoLink && top > position) pop(position);
      stack.push_back(std::exchange(top, position));
      meter_.spend(kLinkStageWork);
    }
    while (top != kNoLink) pop(kNoLink);
  }
  by_position.sort();
  while (const std::optional<SortRecord> record = by_position.next()) {
    links_.push_back({field(*record, kFieldBits), field(*record, 0)});
    meter_.spend(kLinkStageWork);
  }
}

}  // namespace slpack::lz77
