#include "algorithms/periods.hpp"

#include <algorithm>

#include "algorithms/match_table.hpp"
#include "algorithms/progression.hpp"
#include "slp/walk.hpp"

namespace slpack::algorithms {
namespace {

/// The lengths of the proper borders, ascending: one progression for each [2^k, 2^(k+1)). A border of such a
/// length starts with the text's first 2^k letters and ends with its last, and these two cover it.
std::vector<Progression> find_borders(slp::Slp& slp, MatchTable& table, slp::Symbol text) {
  const std::uint64_t length = slp.length(text);
  std::vector<Progression> borders;
  for (std::uint64_t size = 1; size < length; size *= 2) {
    const std::uint64_t longest = std::min(length - 1, size + (size - 1));
    const Progression starts =
        table.starting_in(slp::substring(slp, text, 0, size), text, length - longest, length - size);
    if (starts.count == 0) continue;
    const Progression ends =
        table.starting_in(slp::substring(slp, text, length - size, length), text, 0, longest - size);
    const Progression both =
        intersection({length - last_of(starts), starts.step, starts.count}, shifted(ends, size));
    if (both.count != 0) borders.push_back(both);
  }
  return borders;
}

}  // namespace

std::vector<Progression> find_periods(slp::Slp& slp, const Text& text, Work& work) {
  const std::uint64_t length = slp.length(text.root);
  MatchTable table(slp, work);
  const std::vector<Progression> borders = find_borders(slp, table, text.root);
  std::vector<Progression> periods;
  for (auto border = borders.rbegin(); border != borders.rend(); ++border) {
    append_to(periods, {length - last_of(*border), border->step, border->count});
  }
  if (length != 0) append_to(periods, {length, 0, 1});
  return periods;
}

std::vector<Progression> find_covers(slp::Slp& slp, const Text& text, Work& work) {
  MatchTable table(slp, work);
  std::vector<Progression> covers;
  for (const Progression& borders : find_borders(slp, table, text.root)) {
    // If one of these borders covers the text, so do the shorter ones. Usually all do or none.
    const auto covers_text = [&](std::uint64_t index) {
      return !table.summarise(slp::substring(slp, text.root, 0, borders.first + index * borders.step), text)
                  .has_gap;
    };
    if (!covers_text(0)) continue;
    std::uint64_t count = 1;
    for (std::uint64_t most = borders.count, tried = most; count < most;
         tried = count + (most - count + 1) / 2) {
      if (covers_text(tried - 1)) {
        count = tried;
      } else {
        most = tried - 1;
      }
    }
    append_to(covers, {borders.first, count == 1 ? 0 : borders.step, count});
  }
  if (text.root != slp::kEmpty) append_to(covers, {slp.length(text.root), 0, 1});
  return covers;
}

}  // namespace slpack::algorithms
