#include "archive/parse/leads.hpp"

#include <algorithm>

namespace slpack::parse {

bool Leads::follows_draft(std::span<const Copy> copies) {
  if (copies.empty()) return false;
  const Copy& last = copies.back();
  bool follows = false;
  for (; !draft_.empty() && draft_.front().end() <= last.end(); draft_ = draft_.subspan(1)) {
    follows = draft_.front().end() == last.end() && draft_.front().diagonal == last.diagonal;
  }
  return follows;
}

void Leads::skip_to_lead(CopyChooser& chooser) {
  const WordLog& log = epoch_.words_of(number_);
  while (next_entry_ != entries_ && log.entry(next_entry_).earlier == WordTable::kNone) ++next_entry_;
  const TextPosition lead = next_entry_ != entries_ ? log.word_of(log.entry(next_entry_)).position
                                                    : TextPosition{~std::uint64_t{0}};
  // The last of them make the trend, and a lead's match may swallow them.
  constexpr std::size_t kFollowed = 16;
  std::size_t count = 0;
  while (count + kFollowed < draft_.size() && draft_[count + kFollowed].end() < lead) ++count;
  if (count == 0) return;
  chooser.take_unseen(draft_.first(count));
  draft_ = draft_.subspan(count);
}

bool Leads::take_next(CopyChooser& chooser) {
  const std::int64_t from = chooser.covered();
  std::optional<Copy> drafted;
  std::int64_t horizon = chooser.horizon();
  if (!draft_.empty()) {
    const Copy& whole = draft_.front();
    drafted =
        whole.slice(std::max(whole.target, TextPosition{static_cast<std::uint64_t>(from)}), whole.end());
    horizon = std::min(
        {horizon, place_of(drafted->target) + CopyChooser::kLookAhead, place_of(drafted->end()) - 1});
  }
  while (find_word(from, horizon)) {
    const std::int64_t at = std::max(place_of(leads_.front().word.position), from);
    if (!chooser.has_candidate()) chooser.expect_at(at);
    for (const Lead& lead : leads_) chooser.try_place(at, lead.diagonal);
    horizon = std::min(horizon, chooser.horizon());
  }

  if (!chooser.has_candidate()) {
    if (drafted) chooser.take_as_it_is(*drafted);
    return drafted.has_value();
  }
  if (drafted && place_of(drafted->target) <= chooser.horizon()) {
    chooser.try_place(place_of(drafted->target), drafted->diagonal);
  }
  chooser.take_best();
  return true;
}

bool Leads::find_word(std::int64_t from, std::int64_t horizon) {
  const WordLog& log = epoch_.words_of(number_);
  leads_.clear();
  for (; leads_.empty() && next_entry_ != entries_; ++next_entry_) {
    const Word word = log.word_of(log.entry(next_entry_));
    if (place_of(word.position) >= horizon) break;
    if (log.entry(next_entry_).earlier != WordTable::kNone && place_of(word.position + word.length) > from)
      epoch_.find_leads(number_, next_entry_, leads_);
  }
  return !leads_.empty();
}

}  // namespace slpack::parse
