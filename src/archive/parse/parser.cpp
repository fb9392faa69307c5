#include "archive/parse/parser.hpp"

#include <algorithm>

namespace slpack::parse {

Match with_period_of_at_least(std::int64_t shortest, Match match) {
  const std::int64_t period = -match.diagonal;
  if (match.begin < period || period >= std::min(shortest, match.length())) return match;
  const std::int64_t longer = (shortest + period - 1) / period * period;
  return {std::min(match.begin + longer - period, match.end), match.end, -longer};
}

void add_without_overlap(const Match& match, std::vector<Copy>& copies) {
  const auto add = [&copies](std::int64_t begin, std::int64_t length, Diagonal diagonal) {
    if (copies.size() == kMaxCopiesInBlock) return;
    copies.push_back({{static_cast<std::uint64_t>(begin)}, static_cast<std::uint64_t>(length), diagonal});
  };
  const std::int64_t source = match.begin + match.diagonal;
  if (source < 0 || source + match.length() <= match.begin) {
    add(match.begin, match.length(), match.diagonal);
    return;
  }
  for (std::int64_t at = match.begin; at < match.end; at += at - source) {
    add(at, std::min(at - source, match.end - at), source - at);
  }
}

}  // namespace slpack::parse
