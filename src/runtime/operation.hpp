#pragma once

#include <mutex>

#include "runtime/guarded_files.hpp"
#include "slpack/compress.hpp"
#include "slpack/options.hpp"
#include "storage/workspace.hpp"
#include "util/stopwatch.hpp"

namespace slpack {

/// What one operation, or one open archive, runs in: its checked options, its budget and its files.
class Operation {
 public:
  explicit Operation(Options options);
  Operation(const Operation&) = delete;
  Operation& operator=(const Operation&) = delete;

  /// Its callbacks may be called from any thread, and take turns.
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] const Settings& settings() const { return options_.settings; }
  [[nodiscard]] storage::Workspace& workspace() { return workspace_; }
  [[nodiscard]] storage::FileSystem& files() const { return workspace_.files; }
  [[nodiscard]] GuardedFiles& guard() { return files_; }
  [[nodiscard]] storage::MemoryBudget& budget() { return budget_; }
  [[nodiscard]] unsigned threads() const;

  /// Fills in what the scratch files have moved so far, and the time spent waiting for them.
  void count_scratch(Stats& stats) const;
  void warn(const std::string& message) const;
  /// A warning that -q does not hide.
  void alert(const std::string& message) const;
  void report(const Progress& progress) const;

 private:
  std::mutex callback_turn_;
  Options options_;
  GuardedFiles files_;
  storage::MemoryBudget budget_;
  storage::Reservation process_;
  storage::Workspace workspace_;
};

/// Runs `work` in a new operation whose scratch folder has been checked, and adds the times and the scratch
/// traffic to its Stats.
template <typename Work>
auto run_timed(const Options& options, const Work& work) {
  const Stopwatch stopwatch;
  Operation operation(options);
  operation.workspace().check_scratch();
  auto stats = work(operation);
  operation.count_scratch(stats);
  stats.seconds = stopwatch.seconds();
  return stats;
}

/// The status of what an output path leads to, where "-" is standard output.
[[nodiscard]] storage::FileStatus output_status(storage::FileSystem& files, const std::string& output);

/// Throws if writing `output` would change or replace `input`. Either may be "-". GuardedFiles would throw
/// too, but only once both are open, and by then a stream may have been written to.
void refuse_to_replace(storage::FileSystem& files, const std::string& input, const std::string& output);

}  // namespace slpack
