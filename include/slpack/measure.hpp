#pragma once

// Measuring methods and settings on one's own files. These reset and read the peak memory of the whole
// process, so run nothing else in it meanwhile.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "slpack/compress.hpp"

#pragma GCC visibility push(default)
namespace slpack {

struct Measurement {
  Stats stats;
  /// Peak resident bytes of the process. 0 where the system does not tell.
  std::uint64_t peak_memory = 0;
  /// Of the grammar after balancing, if that was asked for.
  std::optional<std::uint64_t> balanced_height;
};

/// Compresses into a scratch file, which is dropped. With `as_grammar`, the rules and height are those of
/// `grammar_stats`, which for the default method are not those of its working grammar. Unless it is 0, only
/// about `most_bytes` of the inputs are read.
Measurement measure(const Inputs& inputs, const CompressOptions& options, bool as_grammar,
                    std::uint64_t most_bytes = 0);

struct SweepOptions : CompressOptions {
  /// Keeps dropping the system's cache for scratch files, as on a machine with no memory to spare for it.
  /// That also happens if the settings ask for direct I/O and the scratch folder refuses it.
  bool drop_cache = false;
  /// No run reads more of the inputs than this. 0 for no limit.
  std::uint64_t most_bytes = std::uint64_t{128} << 20;
  /// The sample is what takes about a third of this. A run is stopped after this long, or after twice the
  /// time of the settings that it is compared with, if that is longer. 0 for no limit.
  double most_seconds = 5;
};

struct Sweep {
  enum class Verdict {
    /// The given value, with which the others are compared.
    kGiven,
    kQuicker,
    /// Not quicker beyond the noise.
    kNoGain,
    kSlower,
    kStopped,
    /// Never suggested, whatever its time.
    kRuledOut,
  };

  struct Run {
    /// The config key being varied, and its value.
    std::string key;
    std::string value;
    /// The repeat with the median ratio. Nothing if it ran out of time, or could not run.
    std::optional<Measurement> measurement;
    Verdict verdict = Verdict::kGiven;
    /// Why it is ruled out, or is not suggested though its ratio looks good.
    std::string reason;
    std::uint64_t repeats = 0;
    /// The time of that repeat over `beside_seconds`. 0 if unknown.
    double ratio = 0;
    /// The mean of the two runs, of the settings that it is compared with, before and after that repeat.
    double beside_seconds = 0;
  };

  /// How much of the inputs some runs read, and in what budget.
  struct Scope {
    /// 0 for all.
    std::uint64_t most_bytes = 0;
    std::uint64_t memory = 0;
  };

  /// What the scratch folder's disk can do.
  struct Disk {
    /// Without direct I/O, the system's cache is dropped before the reads.
    bool used_direct_io = false;
    /// Of one random read of 4 KiB at a time, as a median.
    double read_latency_seconds = 0;
    /// Such reads, one at a time, and in batches as the buffer pool prefetches.
    double reads_per_second = 0;
    double batched_reads_per_second = 0;
    /// In sequence.
    double write_bytes_per_second = 0;
  };

  /// What `best` is. With kNone, every run was stopped, and it is merely what was given.
  enum class Advice { kNone, kDefaults, kGiven, kChanged };

  /// Whether the given settings were timed under direct I/O.
  bool used_direct_io = false;
  /// The `cache.size` with which all other keys were tried.
  std::uint64_t cache_size = 0;
  std::vector<Run> runs;
  /// The given settings, with the suggested value of each key that was varied.
  Settings best;
  Advice advice = Advice::kNone;
  bool dropped_cache = false;
  /// Of `runs`. A part of the inputs gets that part of the budget, so that it spills as the whole will.
  Scope sample;
  /// Whether the given settings read any page of nodes or literals back from scratch in the sample.
  bool spilled = false;
  /// Whole suggestions, timed afresh in the given budget. `value` lists their changes from what `key` names,
  /// which is "given" or "defaults".
  std::vector<Run> confirmations;
  Scope confirmed_on;
  Disk disk;
};

/// Probes the disk. Then times other values of the keys for the buffer pool, I/O and the grammar beside the
/// given ones, and suggests those that are quicker beyond the noise, than the given ones and than the
/// defaults. The budget, the threads and the scratch folder stay, and the archive does not grow. Without
/// inputs it uses simulated haplotypes.
Sweep sweep_settings(const Inputs& inputs, const SweepOptions& options);

/// The factors of three dictionary coders, on the same texts as the methods see.
struct FactorCounts {
  std::uint64_t lz77 = 0;
  std::uint64_t lz77_32k = 0;
  std::uint64_t lzw = 0;
};

FactorCounts count_factors(const Inputs& inputs, const Options& options = {});

}  // namespace slpack
#pragma GCC visibility pop
