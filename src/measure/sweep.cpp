#include "measure/sweep.hpp"

#include "grammar/methods/test_texts.hpp"
#include "measure/measure.hpp"
#include "measure/sweep_files.hpp"
#include "runtime/operation.hpp"
#include "slpack/config.hpp"
#include "slpack/error.hpp"
#include "slpack/generate.hpp"

namespace slpack::measuring {
namespace {

struct Axis {
  const char* key;
  std::vector<const char*> values;
};

struct OutOfTime {};

class Sweeper {
 public:
  Sweeper(Inputs inputs, const SweepOptions& options)
      : options_(options),
        files_(options.files != nullptr ? *options.files : storage::real_file_system()),
        inputs_(std::move(inputs)) {
    Operation operation(options);
    const std::string& folder = operation.workspace().scratch_folder;
    auto scratch = files_.create_scratch(folder, false);
    sweep_.used_direct_io = !options.drop_cache && allows_direct_io(folder);
    if (!sweep_.used_direct_io) files_.drop_cache_in_place_of_direct_io();
    if (inputs_.files.empty() && inputs_.list.empty()) {
      // The other methods spend a leaf on each letter, so they get less.
      const std::uint64_t length = options.method == "sampled" ? 4'000'000 : 10'000;
      methods::write_test_text({.kind = "haplotypes", .n = 24, .length = length},
                               [&](std::string_view text) { scratch->write(bytes_of(text)); });
      files_.set_simulated(std::move(scratch));
      inputs_.files = {SweepFiles::kSimulated};
    }
  }

  Sweep run() {
    const std::vector<Axis> axes = {{"cache.page_size", {"4K", "16K", "64K"}},
                                    {"grammar.tree", {"avl", "treap"}},
                                    {"grammar.schedule", {"grouped", "dp", "sequential"}},
                                    {"grammar.cost", {"page_faults", "rotations"}},
                                    {"cache.size", {"0", "8M", "2M", "1M", "512K", "256K"}}};
    for (const Axis& axis : axes) total_ += axis.values.size();
    sweep_.cache_size = 512 * kKiB;
    Settings settings = options_.settings;
    settings.cache = {.size = sweep_.cache_size, .page_size = 4 * kKiB, .direct_io = true};
    for (const Axis& axis : axes) settings = quickest_along(axis, settings);
    sweep_.best = settings;
    // A cache that held this much of the input may not hold all of it, so its size is left to the budget.
    sweep_.best.cache.size = 0;
    sweep_.best.cache.direct_io = sweep_.used_direct_io;
    return std::move(sweep_);
  }

 private:
  bool allows_direct_io(const std::string& folder) {
    try {
      return files_.create_scratch(folder, true) != nullptr;
    } catch (const Error&) {
      return false;
    }
  }

  Settings quickest_along(const Axis& axis, const Settings& start) {
    // The first value is the default, and gives way only to one that wins by more than noise usually does.
    constexpr double kClearWin = 0.9;
    Settings best = start;
    std::optional<double> best_seconds;
    for (const char* value : axis.values) {
      Settings settings = start;
      set_setting(settings, axis.key, value);
      const std::optional<Measurement> result = try_settings(settings);
      sweep_.runs.push_back({axis.key, value, result});
      if (!result || (best_seconds && result->stats.seconds >= kClearWin * *best_seconds)) continue;
      best = settings;
      best_seconds = result->stats.seconds;
    }
    return best;
  }

  std::optional<Measurement> try_settings(const Settings& settings) {
    CompressOptions options = static_cast<const CompressOptions&>(options_);
    options.settings = settings;
    options.files = &files_;
    const Stopwatch stopwatch;
    options.progress = [&](const Progress& /*progress*/) {
      if (options_.progress) options_.progress({sweep_.runs.size(), total_, Progress::Unit::kSteps});
      if (options_.most_seconds != 0 && stopwatch.seconds() > options_.most_seconds) throw OutOfTime();
    };
    try {
      return measure_method(inputs_, options, false, options_.most_bytes);
    } catch (const OutOfTime&) {
      return std::nullopt;
    }
  }

  const SweepOptions& options_;
  SweepFiles files_;
  Inputs inputs_;
  std::uint64_t total_ = 0;
  Sweep sweep_;
};

}  // namespace

Sweep sweep(const Inputs& inputs, const SweepOptions& options) { return Sweeper(inputs, options).run(); }

}  // namespace slpack::measuring
