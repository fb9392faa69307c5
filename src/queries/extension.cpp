#include "queries/extension.hpp"

#include <algorithm>

#include "queries/progression.hpp"
#include "util/units.hpp"

namespace slpack::queries {

void extend_hits(const AnchorHits& hits, const Extend& extend, const VisitMatch& visit) {
  __extension__ using Signed = __int128;
  const Progression& starts = hits.starts;
  const auto visit_hit = [&](std::uint64_t index) {
    visit(extend({false, hits.at}, {true, starts.first + index * starts.step}, hits.size));
  };
  if (starts.count == 1) visit_hit(0);
  if (starts.count <= 1) return;

  const auto stretch_around = [&](SidedPlace place) {
    const Finding shifted =
        extend(place, {place.is_in_other, place.at + starts.step}, hits.size - starts.step);
    return std::pair<Signed, Signed>(shifted.offset, shifted.other_offset + shifted.length);
  };
  const auto [begin, end] = stretch_around({false, hits.at});
  const auto [other_begin, other_end] = stretch_around({true, starts.first});

  std::vector<std::uint64_t> tried;
  const auto try_near = [&](Signed shift) {
    const auto ideal = static_cast<std::uint64_t>(
        std::clamp<Signed>(hits.at + shift, starts.first, last_of(starts)) - starts.first);
    for (const std::uint64_t index : {ideal / starts.step, divide_up(ideal, starts.step)}) {
      if (std::ranges::find(tried, index) == tried.end()) visit_hit(tried.emplace_back(index));
    }
  };
  try_near(other_begin - begin);
  try_near(other_end - end);
  if (!hits.is_own_text) return;
  // The longest half of a square that has one half in each stretch.
  const Signed half = std::min(
      {end - begin, other_end - other_begin, (std::max(end, other_end) - std::min(begin, other_begin)) / 2});
  try_near(starts.first > hits.at ? half : -half);
}

}  // namespace slpack::queries
