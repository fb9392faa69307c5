#include "measure/race.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace slpack::measuring {
namespace {

/// A smaller gain is not worth a config file.
constexpr double kClearlyQuicker = 0.95;
/// A first round that is lost by this much is no close call.
constexpr double kClearlySlower = 1.3;
/// A lost race with a median ratio of this much is more than no gain.
constexpr double kSlowerRatio = 1.1;
constexpr unsigned kMostMisses = 2;
constexpr std::size_t kBetweenBaselines = 4;

class Scorecard {
 public:
  /// Returns whether its race goes on.
  bool add(const Lap& lap, double before, double after, unsigned wins_needed) {
    using enum Sweep::Verdict;
    if (lap.seconds) standing_.ratios.push_back(*lap.seconds / std::midpoint(before, after));
    if (lap.is_ruled_out) return end(kRuledOut);
    if (!lap.seconds && standing_.ratios.empty()) return end(kStopped);
    if (lap.seconds && wins_ + misses_ == 0 && *lap.seconds > kClearlySlower * std::max(before, after))
      return end(kSlower);
    if (lap.seconds && *lap.seconds < kClearlyQuicker * std::min(before, after))
      return ++wins_ < wins_needed || end(kQuicker);
    if (++misses_ < kMostMisses) return true;
    const double ratio = standing_.ratios[median_place(standing_.ratios)];
    if (ratio < kClearlyQuicker)
      standing_.doubt = fmt::format("it won only {} of {} rounds", wins_, wins_ + misses_);
    return end(ratio < kSlowerRatio ? kNoGain : kSlower);
  }

  [[nodiscard]] const Standing& standing() const { return standing_; }

 private:
  bool end(Sweep::Verdict verdict) {
    standing_.verdict = verdict;
    return false;
  }

  Standing standing_;
  unsigned wins_ = 0;
  unsigned misses_ = 0;
};

}  // namespace

std::size_t median_place(const std::vector<double>& values) {
  std::vector<double> sorted = values;
  std::ranges::sort(sorted);
  return std::ranges::find(values, sorted[sorted.size() / 2]) - values.begin();
}

std::vector<Standing> race(const std::function<double()>& time_baseline,
                           const std::vector<std::function<Lap()>>& challengers, unsigned wins_needed) {
  std::vector<Scorecard> cards(challengers.size());
  std::vector<std::size_t> waiting(challengers.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  for (double before = time_baseline(); !waiting.empty();) {
    std::vector<Lap> laps(std::min(waiting.size(), kBetweenBaselines));
    for (std::size_t i = 0; i < laps.size(); ++i) laps[i] = challengers[waiting[i]]();
    const double after = time_baseline();
    for (const Lap& lap : laps) {
      const std::size_t challenger = waiting.front();
      waiting.erase(waiting.begin());
      if (cards[challenger].add(lap, before, after, wins_needed)) waiting.push_back(challenger);
    }
    before = after;
  }
  std::vector<Standing> standings(cards.size());
  std::ranges::transform(cards, standings.begin(), &Scorecard::standing);
  return standings;
}

}  // namespace slpack::measuring
