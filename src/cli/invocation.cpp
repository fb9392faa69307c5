#include "cli/invocation.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <filesystem>

#include "cli/json.hpp"
#include "slpack/config.hpp"
#include "slpack/error.hpp"

namespace slpack::cli {
namespace {

constexpr std::size_t kOutputBufferBytes = std::size_t{64} << 10;

struct Counter {
  const char* name;
  std::uint64_t Stats::*member;
};

constexpr auto kCounters = std::to_array<Counter>({
    {"samples", &Stats::samples},
    {"input_bytes", &Stats::input_bytes},
    {"output_bytes", &Stats::output_bytes},
    {"factors", &Stats::factors},
    {"rules", &Stats::rules},
    {"height", &Stats::height},
    {"rotations", &Stats::rotations},
    {"cut_rotations", &Stats::cut_rotations},
    {"nodes_created", &Stats::nodes_created},
    {"nodes_reclaimed", &Stats::nodes_reclaimed},
    {"page_reads", &Stats::page_reads},
    {"page_writes", &Stats::page_writes},
    {"page_hits", &Stats::page_hits},
    {"literal_page_reads", &Stats::literal_page_reads},
    {"literal_page_writes", &Stats::literal_page_writes},
    {"history_reads_spelled", &Stats::history_reads_spelled},
    {"history_reads_resident", &Stats::history_reads_resident},
    {"history_reads_from_disk", &Stats::history_reads_from_disk},
    {"sampling", &Stats::sampling},
    {"rounds", &Stats::rounds},
    {"scratch_bytes_read", &Stats::scratch_bytes_read},
    {"scratch_bytes_written", &Stats::scratch_bytes_written},
});
static_assert(sizeof(Stats) == kCounters.size() * sizeof(std::uint64_t) + 7 * sizeof(double),
              "every member of Stats needs a line in kCounters");

std::string stats_as_json(const Stats& stats) {
  JsonObject json;
  for (const Counter& counter : kCounters) json.integer(counter.name, stats.*counter.member);
  return json.real("seconds", stats.seconds)
      .real("construction_seconds", stats.construction_seconds)
      .real("scratch_wait_seconds", stats.scratch_wait_seconds)
      .real("work_seconds", stats.work_seconds)
      .real("in_turn_seconds", stats.in_turn_seconds)
      .real("longest_turn_seconds", stats.longest_turn_seconds)
      .real("span_seconds", stats.span_seconds)
      .dump();
}

bool is_standard_output(const std::string& path) {
  return path == "-" || path == "/dev/stdout" || path == "/dev/fd/1" || path == "/proc/self/fd/1";
}

/// Whether two paths lead to one regular file, which need not exist yet.
bool is_same_file(const std::string& first, const std::string& second) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::exists(first, error))
    return fs::is_regular_file(first, error) && fs::equivalent(first, second, error);
  if (fs::path(first).filename() != fs::path(second).filename()) return false;
  return fs::equivalent(fs::absolute(first).parent_path(), fs::absolute(second).parent_path(), error);
}

}  // namespace

Invocation::Invocation(const CommonFlags& flags)
    : flags_(flags), shows_progress_(!flags.quiet && isatty(STDERR_FILENO) != 0) {
  options_.overwrite = flags.force;
  options_.warning = [this](const std::string& text) {
    if (!flags_.quiet) alert(text);
  };
  options_.alert = [this](const std::string& text) { alert(text); };
  options_.progress = [this](const Progress& progress) {
    if (shows_progress_) console_.show(progress);
  };
  options_.settings = flags.settings(options_.warning);
  guard_.ignore_permissions_so_far();  // A private config file makes no data private.

  if (!flags.stats.empty()) stats_file_.emplace(flags.stats, flags.force, OutputFile::Content::kAsNamed);
  will_read(flags.config);
  if (flags.verbose && !flags.quiet) {
    for (const auto& [key, value] : list_settings(options_.settings)) {
      console_.line(fmt::format("{} = {}", key, value));
    }
  }
}

Invocation::~Invocation() {
  try {
    flush();
  } catch (const Error&) {
    return;  // The first failure is the one to report.
  }
}

void Invocation::will_read(const std::string& path) {
  if (path.empty() || path == "-") return;
  spare_from_stats(path);
  inputs_.push_back(path);
}

void Invocation::will_write(const std::string& path) {
  if (!is_standard_output(path)) {
    spare_from_stats(path);
  } else if (is_standard_output(flags_.stats)) {
    throw Error("--stats", "standard output carries this command's data; name a file");
  } else if (isatty(STDOUT_FILENO) != 0) {
    shows_progress_ = false;  // The bar would be drawn into the data.
  }
}

void Invocation::will_read_archive(const std::string& path) {
  if (path == "-" && !flags_.force && isatty(STDIN_FILENO) != 0) {
    throw Error("standard input", "will not read an archive from a terminal; name a file, or use -f");
  }
  will_read(path);
}

void Invocation::will_write_archive(const std::string& path) {
  if (is_standard_output(path) && !flags_.force && isatty(STDOUT_FILENO) != 0) {
    throw Error("standard output", "will not write an archive to a terminal; use -o ARCHIVE, or -f");
  }
  will_write(path);
}

void Invocation::spare_from_stats(const std::string& path) const {
  if (stats_file_ && flags_.stats != "-" && is_same_file(flags_.stats, path)) {
    throw Error(path, "--stats names this file too; give it another");
  }
}

OutputFile Invocation::start_file(const std::string& path) {
  will_write(path);
  for (const std::string& input : inputs_) {
    if (path != "-" && is_same_file(path, input))
      throw Error(path, "is an input, and inputs are never replaced");
  }
  return {path, flags_.force, OutputFile::Content::kAsNamed};
}

void Invocation::print_to(const std::string& path) {
  output_ = start_file(path);
  options_.caller_memory = output_->memory();
}

void Invocation::print(std::string_view text) {
  if (!output_) print_to("-");
  unwritten_ += text;
  if (unwritten_.size() >= kOutputBufferBytes) flush();
}

void Invocation::flush() {
  if (unwritten_.empty()) return;
  const std::string text = std::exchange(unwritten_, {});
  output_->write(text);
}

void Invocation::tell(std::string_view text) {
  if (!flags_.quiet) console_.line(text);
}

void Invocation::report(const Stats& stats, std::string summary) {
  stats_ = stats;
  summary_ = std::move(summary);
}

void Invocation::report_grammar(const std::string& archive, const Stats& stats) {
  report(stats, fmt::format("{}: {} rules, height {}, {} bytes", archive, stats.rules, stats.height,
                            stats.output_bytes));
}

void Invocation::finish() {
  flush();
  if (output_) output_->commit();

  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  const Stats stats = stats_.value_or(Stats{.seconds = elapsed.count()});
  if (stats_file_) {
    stats_file_->write(stats_as_json(stats));
    stats_file_->commit();
  }
  if (flags_.quiet) return;
  for (const Counter& counter : kCounters) {
    const std::uint64_t count = stats.*counter.member;
    if (flags_.verbose && count != 0) console_.line(fmt::format("{}: {}", counter.name, count));
  }
  if (flags_.verbose && stats.scratch_wait_seconds != 0) {
    console_.line(fmt::format("scratch_wait_seconds: {:.3f}", stats.scratch_wait_seconds));
  }
  if (!summary_.empty()) console_.line(summary_);
}

}  // namespace slpack::cli
