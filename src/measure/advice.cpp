#include "measure/advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "slpack/config.hpp"

namespace slpack::measuring {
namespace {

using Verdict = Sweep::Verdict;

struct Axis {
  std::string key;
  /// The default comes first.
  std::vector<std::string> values;
  /// Whether it is there for the sake of scratch files alone.
  bool is_for_disk = false;
};

/// The keys that shape the default method's archive, `budget.index` and `parser.*`, are the user's to choose.
std::vector<Axis> axes() {
  return {{"cache.page_size", {"4K", "16K", "64K"}, true},
          {"cache.direct_io", {"false", "true"}, true},
          {"cache.read_ahead", {"256K", "0", "2M"}, true},
          {"cache.write_behind", {"512K", "0", "4M"}, true},
          {"budget.by_need", {"true", "false"}, true},
          {"grammar.tree", {"avl", "treap"}},
          {"grammar.schedule", {"grouped", "dp", "sequential"}},
          {"grammar.cost", {"page_faults", "rotations"}},
          {"cache.size", {"0", "8M", "2M", "512K"}}};
}

std::string value_in(const Settings& settings, const std::string& key) {
  const auto all = list_settings(settings);
  return std::ranges::find(all, key, &std::pair<std::string, std::string>::first)->second;
}

Settings with_value(Settings settings, const std::string& key, const std::string& value) {
  set_setting(settings, key, value);
  return settings;
}

Settings with_defaults(Settings settings) {
  for (const Axis& axis : axes()) set_setting(settings, axis.key, value_in({}, axis.key));
  return settings;
}

/// Empty if there are none.
std::string changes_between(const Settings& from, const Settings& to) {
  std::string text;
  for (const Axis& axis : axes()) {
    const std::string value = value_in(to, axis.key);
    if (value != value_in(from, axis.key))
      text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", axis.key, value);
  }
  return text;
}

class Adviser {
 public:
  Adviser(const Settings& given, const Compression& in_earnest) : given_(given), in_earnest_(in_earnest) {
    sweep_.best = given;
  }

  void try_each_key(const Compression& on_sample) {
    Entrant baseline(given_, on_sample);
    baseline.set_pace();
    sweep_.spilled = baseline.last().stats.page_reads + baseline.last().stats.literal_page_reads != 0;
    std::vector<Entrant> entrants;
    for (const Axis& axis : axes()) {
      for (const std::string& value : other_values(axis)) {
        Entrant& entrant = entrants.emplace_back(with_value(given_, axis.key, value), on_sample);
        if (value == axis.values.front()) continue;
        if (axis.is_for_disk && !sweep_.spilled) entrant.rule_out("nothing spilled");
        if (axis.key == "cache.size") entrant.rule_out("a fixed cache may not suit more input");
      }
    }
    const std::vector<Standing> standings = race_against(baseline, entrants, kWinsToShortlist);
    std::size_t next = 0;
    for (const Axis& axis : axes()) {
      sweep_.runs.push_back(baseline.row(axis.key, value_in(given_, axis.key), {Verdict::kGiven}));
      for (const std::string& value : other_values(axis)) {
        sweep_.runs.push_back(entrants[next].row(axis.key, value, standings[next]));
        ++next;
      }
    }
  }

  /// Tries the winners together, and if they do not hold up, the best one alone.
  void confirm_winners() {
    std::vector<Sweep::Run> winners = sweep_.runs;
    std::erase_if(winners, [](const Sweep::Run& run) { return run.verdict != Verdict::kQuicker; });
    if (winners.empty()) return;
    // Of two values for one key, the quicker is set last.
    std::ranges::sort(winners, std::greater(), &Sweep::Run::ratio);
    Settings together = given_;
    for (const Sweep::Run& run : winners) set_setting(together, run.key, run.value);
    const Settings alone = with_value(given_, winners.back().key, winners.back().value);
    explain_all_but(together, "another value is quicker still");
    if (beats(together, given_)) {
      sweep_.best = together;
    } else if (!changes_between(alone, together).empty()) {
      explain_all_but(alone, "the winners did not hold up together");
      if (beats(alone, given_)) sweep_.best = alone;
    }
    explain_all_but(sweep_.best, "it did not hold up when timed afresh");
  }

  /// The given settings must earn their place too, unless the defaults would cost what those do not.
  void confirm_against_defaults() {
    const Settings defaults = with_defaults(given_);
    if (changes_between(defaults, given_).empty() || changes_between(defaults, sweep_.best).empty()) return;
    Entrant own(given_, in_earnest_);
    own.set_pace();
    Entrant trial(defaults, in_earnest_);
    const Lap lap = trial.challenge(own);
    if (lap.is_ruled_out || !lap.seconds) {
      const Standing standing{lap.is_ruled_out ? Verdict::kRuledOut : Verdict::kStopped, {}};
      sweep_.confirmations.push_back(trial.row("given", changes_between(given_, defaults), standing));
    } else if (!beats(sweep_.best, defaults)) {
      sweep_.best = defaults;
      explain_all_but(defaults, "the defaults do as well");
    }
  }

  Sweep finish() {
    using enum Sweep::Advice;
    sweep_.advice = changes_between(given_, sweep_.best).empty() ? kGiven : kChanged;
    if (changes_between({}, sweep_.best).empty()) sweep_.advice = kDefaults;
    // A winner that dropped out may have come back with the defaults.
    for (Sweep::Run& run : sweep_.runs) {
      if (run.verdict == Verdict::kQuicker && run.value == value_in(sweep_.best, run.key)) run.reason.clear();
    }
    return std::move(sweep_);
  }

 private:
  [[nodiscard]] std::vector<std::string> other_values(const Axis& axis) const {
    std::vector<std::string> values = axis.values;
    std::erase(values, value_in(given_, axis.key));
    return values;
  }

  /// Gives the winners that have just dropped out their reason.
  void explain_all_but(const Settings& kept, const char* reason) {
    for (Sweep::Run& run : sweep_.runs) {
      if (run.verdict == Verdict::kQuicker && run.reason.empty() && run.value != value_in(kept, run.key))
        run.reason = reason;
    }
  }

  bool beats(const Settings& settings, const Settings& other) {
    Entrant baseline(other, in_earnest_);
    std::vector<Entrant> one = {{settings, in_earnest_}};
    const Standing standing = race_against(baseline, one, kWinsToConfirm).front();
    const char* name = changes_between({}, other).empty() ? "defaults" : "given";
    sweep_.confirmations.push_back(one.front().row(name, changes_between(other, settings), standing));
    return standing.verdict == Verdict::kQuicker;
  }

  const Settings& given_;
  const Compression& in_earnest_;
  Sweep sweep_;
};

}  // namespace

Sweep advise(const Settings& given, const Compression& on_sample, const Compression& in_earnest) {
  Adviser adviser(given, in_earnest);
  adviser.try_each_key(on_sample);
  adviser.confirm_winners();
  adviser.confirm_against_defaults();
  return adviser.finish();
}

Sweep no_advice(const Settings& given) {
  Sweep sweep{.best = given};
  for (const Axis& axis : axes())
    sweep.runs.push_back({.key = axis.key, .value = value_in(given, axis.key), .verdict = Verdict::kStopped});
  return sweep;
}

}  // namespace slpack::measuring
