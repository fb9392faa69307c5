#include "archive/search/best_matches.hpp"

#include <algorithm>
#include <cstdlib>

namespace slpack::search {

std::uint64_t BestMatches::memory(std::uint64_t length, unsigned most) {
  return EditTable::memory(kEndsInStep + most, most) + EditTable::memory(most, most) +
         2 * archive::LetterReader::kMaxRead + 3 * (kEndsInStep + length + most);
}

void BestMatches::find(const RecordPlace& place, std::int64_t begin, std::int64_t end, Bytes pattern,
                       const std::function<void(const Aligned&)>& visit) {
  const std::int64_t length = std::ssize(pattern);
  const std::int64_t same_place = std::max(std::int64_t{2} * most_, length / 2);
  alphabet_ = place.alphabet;
  backward_pattern_.assign(pattern.rbegin(), pattern.rend());
  std::optional<RivalMatch> best;
  const auto report = [&] {
    if (best) visit({best->end - length_of(*best), best->end, best->edits});
  };
  // A step covers the ends after `done`.
  for (std::int64_t done = begin + length - most_ - 1; done < end; done += kEndsInStep) {
    if (best) length_of(*best);
    const std::int64_t stop = std::min(end, done + kEndsInStep);
    text_start_ = std::max(begin, done + 1 - length - most_);
    read_codes(reader_, place, text_start_, stop, is_ambiguous_, text_);
    ends_.fill(alphabet_, pattern, text_, most_, EditTable::Start::kAnywhere);
    for (std::int64_t at = done + 1; at <= stop && ends_.fewest() <= most_; ++at) {
      RivalMatch match{at, ends_.edits_at(at - text_start_)};
      if (match.edits > most_) continue;
      const Bytes site = Bytes(text_).first(at - text_start_).last(std::min(length, at - text_start_));
      if (is_ambiguous_ && is_mostly_unknown(site, pattern.size())) continue;
      const bool is_new_place = !best || at - best->end > same_place;
      if (is_new_place) report();
      if (is_new_place || beats(match, *best)) best = match;
    }
  }
  report();
}

bool BestMatches::beats(RivalMatch& match, RivalMatch& best) {
  if (match.edits != best.edits) return match.edits < best.edits;
  const auto misfit = [&](RivalMatch& which) {
    return std::abs(length_of(which) - std::ssize(backward_pattern_));
  };
  return misfit(best) != 0 && misfit(match) < misfit(best);
}

std::int64_t BestMatches::length_of(RivalMatch& match) {
  if (match.length) return *match.length;
  const std::int64_t length = std::ssize(backward_pattern_);
  const std::int64_t longest = std::min(length + match.edits, match.end - text_start_);
  const auto last = text_.rend() - (match.end - text_start_);
  backward_text_.assign(last, last + longest);
  starts_.fill(alphabet_, backward_pattern_, backward_text_, match.edits, EditTable::Start::kAtFirstLetter);
  std::int64_t nearest = 0;
  for (std::int64_t size = length - match.edits; size <= longest; ++size) {
    if (starts_.edits_at(size) == match.edits && std::abs(size - length) <= std::abs(nearest - length))
      nearest = size;
  }
  match.length = nearest;
  return nearest;
}

}  // namespace slpack::search
