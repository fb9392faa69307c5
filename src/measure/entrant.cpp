#include "measure/entrant.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "slpack/config.hpp"
#include "slpack/error.hpp"

namespace slpack::measuring {

double Entrant::set_pace() {
  const Attempt attempt = (*compress_)(settings_, 0);
  if (!attempt.measurement) throw Error(attempt.refusal);
  return runs_.emplace_back(*attempt.measurement).stats.seconds;
}

Lap Entrant::challenge(const Entrant& baseline) {
  constexpr double kPatience = 2;
  try {
    validate(settings_);
  } catch (const Error& error) {
    reason_ = error.what();
    return {.is_ruled_out = true};
  }
  const Attempt attempt = (*compress_)(settings_, kPatience * baseline.last().stats.seconds);
  if (!attempt.refusal.empty()) reason_ = attempt.refusal;
  if (!attempt.measurement) return {.is_ruled_out = !attempt.refusal.empty()};
  runs_.push_back(*attempt.measurement);
  if (reason_.empty()) reason_ = price_over(baseline.last());
  return {last().stats.seconds, !reason_.empty()};
}

std::string Entrant::price_over(const Measurement& other) const {
  // An archive of rules names the settings that made it, which takes a few bytes.
  constexpr std::uint64_t kBytesOfSettings = 64;
  const Measurement& own = last();
  if (own.stats.output_bytes > other.stats.output_bytes + kBytesOfSettings)
    return fmt::format("the archive grows by {} bytes", own.stats.output_bytes - other.stats.output_bytes);
  const std::uint64_t budget = settings_.general.memory;
  return own.peak_memory > std::max(budget, other.peak_memory) ? "it passes the budget" : "";
}

Sweep::Run Entrant::row(std::string key, std::string value, const Standing& standing) const {
  Sweep::Run run{.key = std::move(key), .value = std::move(value), .verdict = standing.verdict};
  run.reason = standing.verdict == Sweep::Verdict::kRuledOut ? reason_ : standing.doubt;
  run.repeats = runs_.size();
  if (runs_.empty()) return run;
  // All of a row's figures are from one round, so that they agree. A baseline is its own measure.
  std::vector<double> seconds(runs_.size());
  std::ranges::transform(runs_, seconds.begin(), [](const Measurement& one) { return one.stats.seconds; });
  const std::size_t round = median_place(standing.ratios.empty() ? seconds : standing.ratios);
  run.measurement = runs_[round];
  if (standing.verdict == Sweep::Verdict::kGiven) run.ratio = 1;
  if (!standing.ratios.empty()) run.ratio = standing.ratios[round];
  if (run.ratio != 0) run.beside_seconds = seconds[round] / run.ratio;
  return run;
}

std::vector<Standing> race_against(Entrant& baseline, std::vector<Entrant>& entrants, unsigned wins) {
  std::vector<std::function<Lap()>> challengers(entrants.size());
  std::ranges::transform(entrants, challengers.begin(),
                         [&](Entrant& one) { return [&] { return one.challenge(baseline); }; });
  return race([&] { return baseline.set_pace(); }, challengers, wins);
}

}  // namespace slpack::measuring
