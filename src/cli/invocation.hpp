#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "cli/common_flags.hpp"
#include "cli/console.hpp"
#include "slpack/compress.hpp"
#include "slpack/file_guard.hpp"
#include "slpack/options.hpp"
#include "slpack/output_file.hpp"

namespace slpack::cli {

/// What the common flags mean for a running command: its options, its two streams and its --stats file.
/// All the files that the command opens or creates meanwhile are under one FileGuard.
class Invocation {
 public:
  /// Loads the settings and starts the --stats file, so that a fault in either shows before any work.
  explicit Invocation(const CommonFlags& flags);

  Invocation(const Invocation&) = delete;
  Invocation& operator=(const Invocation&) = delete;
  /// What a failed command printed still reaches standard output, though no file is left.
  ~Invocation();

  /// For the library. Its callbacks refer to this object.
  [[nodiscard]] const Options& options() const { return options_; }

  /// A command announces each file before its work, so that --stats cannot land on it.
  void will_read(const std::string& path);
  void will_write(const std::string& path);
  /// As will_read and will_write, and without -f they refuse a terminal.
  void will_read_archive(const std::string& path);
  void will_write_archive(const std::string& path);

  /// Starts an output file, which may be none of those that were announced as inputs.
  [[nodiscard]] OutputFile start_file(const std::string& path);
  /// Sends what is printed to a file, which appears whole on finish; "-" is standard output. Call it
  /// before options(), which then leave room for compressing the file.
  void print_to(const std::string& path);
  /// Writes through a buffer, by default to standard output.
  void print(std::string_view text);

  /// Writes a line to standard error at once, unless -q is given.
  void tell(std::string_view text);
  /// A warning that -q does not hide, for when samples may be missing or a disk is failing.
  void alert(const std::string& text) { console_.line("warning: " + text); }

  /// Hands over the counts of the finished work, with one line that sums it up.
  void report(const Stats& stats, std::string summary);

  /// As `report`, for an archive of rules.
  void report_grammar(const std::string& archive, const Stats& stats);

  /// Flushes the output, completes the --stats file and prints the summary.
  void finish();

 private:
  void flush();
  void spare_from_stats(const std::string& path) const;

  const CommonFlags& flags_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Console console_;
  bool shows_progress_;
  Options options_;
  FileGuard guard_{[this](const std::string& text) { alert(text); }};
  std::optional<OutputFile> stats_file_;
  std::optional<OutputFile> output_;
  std::vector<std::string> inputs_;
  std::string unwritten_;
  std::optional<Stats> stats_;
  std::string summary_;
};

}  // namespace slpack::cli
