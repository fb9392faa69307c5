#include "measure/sweep.hpp"

#include <algorithm>
#include <set>

#include "grammar/methods/test_texts.hpp"
#include "measure/advice.hpp"
#include "measure/disk.hpp"
#include "measure/measure.hpp"
#include "measure/sample.hpp"
#include "measure/sweep_files.hpp"
#include "runtime/operation.hpp"
#include "slpack/error.hpp"
#include "slpack/generate.hpp"

namespace slpack::measuring {
namespace {

constexpr const char* kNoDirectIo = "the scratch folder refuses direct I/O";

struct OutOfTime {};

/// Does the runs that plan_sample and advise ask for.
class Sweeper {
 public:
  Sweeper(Inputs inputs, const SweepOptions& options)
      : options_(options),
        files_(options.files != nullptr ? *options.files : storage::real_file_system()),
        inputs_(std::move(inputs)),
        is_simulated_(inputs_.files.empty() && inputs_.list.empty() && inputs_.lists.empty()) {
    Operation operation(options);
    const std::string& folder = operation.workspace().scratch_folder;
    auto scratch = files_.create_scratch(folder, false);
    const bool is_direct = allows_direct_io(folder);
    disk_ = probe_disk(*files_.create_scratch(folder, is_direct), is_direct);
    if (options.settings.cache.direct_io && !disk_.used_direct_io) {
      operation.warn(std::string(kNoDirectIo) + ", so the system's cache is dropped instead");
      options_.settings.cache.direct_io = false;
      options_.drop_cache = true;
    }
    if (options_.drop_cache) files_.keep_dropping_cache();
    if (is_simulated_) {
      operation.warn("no FILE is given, so the advice is for simulated haplotypes");
      // The other methods spend a leaf on each letter, so they get less.
      const std::uint64_t length = options.method == "sampled" ? 4'000'000 : 10'000;
      methods::write_test_text({.kind = "haplotypes", .n = 24, .length = length},
                               [&](std::string_view text) { scratch->write(bytes_of(text)); });
      files_.set_simulated(std::move(scratch));
      inputs_.files = {SweepFiles::kSimulated};
    }
  }

  Sweep run() {
    const Settings& given = options_.settings;
    Sweep::Scope tried{0, given.general.memory};
    const std::optional<SamplePlan> plan = plan_sample(options_, [&](std::uint64_t bytes) {
      tried.most_bytes = bytes;
      return pilot(tried);
    });
    Sweep sweep = plan ? follow(*plan) : no_advice(given);
    if (!plan) sweep.sample = tried;
    sweep.disk = disk_;
    sweep.used_direct_io = given.cache.direct_io;
    sweep.dropped_cache = options_.drop_cache;
    sweep.cache_size = given.cache.size;
    return sweep;
  }

 private:
  bool allows_direct_io(const std::string& folder) {
    try {
      return files_.create_scratch(folder, true) != nullptr;
    } catch (const Error&) {
      return false;
    }
  }

  Sweep follow(SamplePlan plan) {
    const Settings& given = options_.settings;
    // Simulated text stands for an input of any size.
    if (is_simulated_) plan.sample.memory = kLeastSampleBudget;
    // A sized cache, or the window of a decoder, does not shrink with the sample.
    while (plan.sample.memory < given.general.memory && !attempt(given, plan.sample, 0).measurement)
      plan.sample.memory = std::min(2 * plan.sample.memory, given.general.memory);
    const auto within = [this](Sweep::Scope scope) {
      return [this, scope](const Settings& settings, double patience) {
        const bool is_limited = patience != 0 && options_.most_seconds != 0;
        return attempt(settings, scope, is_limited ? std::max(patience, options_.most_seconds) : 0);
      };
    };
    Sweep sweep = advise(given, within(plan.sample), within(plan.confirmation));
    sweep.sample = plan.sample;
    sweep.confirmed_on = plan.confirmation;
    return sweep;
  }

  std::optional<Pilot> pilot(Sweep::Scope scope) {
    const std::optional<Measurement> result = time(options_.settings, scope, options_.most_seconds);
    if (!result) return std::nullopt;
    if (scope.most_bytes == 0 || result->stats.input_bytes < scope.most_bytes)
      return Pilot{result->stats.seconds, 1};
    // A packed file may have been read to its end before all of it is unpacked.
    const std::uint64_t total = std::max(read_.total, read_.done + 1);
    return Pilot{result->stats.seconds, static_cast<double>(read_.done) / static_cast<double>(total)};
  }

  /// What a run then says of its budget would mislead, since the user gave another.
  [[nodiscard]] bool is_reduced(Sweep::Scope scope) const {
    return scope.memory != options_.settings.general.memory;
  }

  Attempt attempt(const Settings& settings, Sweep::Scope scope, double most_seconds) {
    if (settings.cache.direct_io && !disk_.used_direct_io) return {.refusal = kNoDirectIo};
    try {
      return {.measurement = time(settings, scope, most_seconds)};
    } catch (const BudgetTooSmall& error) {
      return {.refusal =
                  is_reduced(scope) ? "it needs more than the sample's part of the budget" : error.what()};
    }
  }

  std::optional<Measurement> time(const Settings& settings, Sweep::Scope scope, double most_seconds) {
    CompressOptions options = static_cast<const CompressOptions&>(options_);
    options.settings = settings;
    options.settings.general.memory = scope.memory;
    options.files = &files_;
    options.warning = [&](const std::string& text) {
      if (options_.warning && !is_reduced(scope) && warned_.insert(text).second) options_.warning(text);
    };
    const Stopwatch stopwatch;
    options.progress = [&](const Progress& progress) {
      // Reading is the first phase, and later ones count something else.
      if (read_.total == 0 || (progress.total == read_.total && progress.done > read_.done)) read_ = progress;
      if (options_.progress) options_.progress({runs_, 0, Progress::Unit::kSteps});
      if (most_seconds != 0 && stopwatch.seconds() > most_seconds) throw OutOfTime();
    };
    ++runs_;
    read_ = {};
    try {
      return measure_method(inputs_, options, false, scope.most_bytes);
    } catch (const OutOfTime&) {
      return std::nullopt;
    }
  }

  SweepOptions options_;
  SweepFiles files_;
  Inputs inputs_;
  bool is_simulated_;
  Sweep::Disk disk_;
  std::set<std::string> warned_;
  std::uint64_t runs_ = 0;
  /// How far the last run came through the input files.
  Progress read_;
};

}  // namespace

Sweep sweep(const Inputs& inputs, const SweepOptions& options) { return Sweeper(inputs, options).run(); }

}  // namespace slpack::measuring
