#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "measure/race.hpp"

namespace slpack::measuring {

struct Attempt {
  /// Nothing if the run was stopped or refused.
  std::optional<Measurement> measurement;
  /// Why these settings cannot run here.
  std::string refusal;
};

/// Compresses once. A run may be stopped only once it has taken longer than `patience` seconds, and never if
/// that is 0.
using Compression = std::function<Attempt(const Settings& settings, double patience)>;

/// Settings in a race, and their runs so far.
class Entrant {
 public:
  /// `compress` must outlive it.
  Entrant(Settings settings, const Compression& compress)
      : settings_(std::move(settings)), compress_(&compress) {}

  /// Runs as the baseline, which is never stopped, and returns the seconds.
  double set_pace();
  Lap challenge(const Entrant& baseline);
  /// It still runs once, so that its row has a time.
  void rule_out(std::string reason) { reason_ = std::move(reason); }

  [[nodiscard]] const Measurement& last() const { return runs_.back(); }
  [[nodiscard]] Sweep::Run row(std::string key, std::string value, const Standing& standing) const;

 private:
  /// What its last run gave up that `other` did not. Empty for nothing.
  [[nodiscard]] std::string price_over(const Measurement& other) const;

  Settings settings_;
  const Compression* compress_;
  std::vector<Measurement> runs_;
  std::string reason_;
};

std::vector<Standing> race_against(Entrant& baseline, std::vector<Entrant>& entrants, unsigned wins);

}  // namespace slpack::measuring
