#include "cli/bench_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/json.hpp"
#include "cli/text.hpp"
#include "slpack/config.hpp"

namespace slpack::cli {
namespace {

std::uint64_t pages_read(const Stats& stats) { return stats.page_reads + stats.literal_page_reads; }
std::uint64_t pages_written(const Stats& stats) { return stats.page_writes + stats.literal_page_writes; }

double hit_rate(const Stats& stats) {
  const std::uint64_t accesses = stats.page_hits + stats.page_reads;
  return accesses == 0 ? 1 : static_cast<double>(stats.page_hits) / static_cast<double>(accesses);
}

std::string verdict_name(Sweep::Verdict verdict) {
  constexpr std::array kNames = {"given", "quicker", "no gain", "slower", "stopped", "ruled out"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

std::string verdict_in_full(const Sweep::Run& run) {
  if (run.reason.empty()) return verdict_name(run.verdict);
  const bool is_quicker = run.verdict == Sweep::Verdict::kQuicker;
  return verdict_name(run.verdict) + (is_quicker ? ", but not suggested: " : ": ") + run.reason;
}

/// With at least three digits, so that a ratio can be checked against its two times.
std::string figure(double value) {
  const int decimals = value > 0 ? 2 - static_cast<int>(std::floor(std::log10(value))) : 0;
  return fmt::format("{:.{}f}", value, std::max(decimals, 0));
}

std::string disk_lines(const Sweep::Disk& disk) {
  return fmt::format(
      "The scratch folder's disk, with {}:\n"
      "  random reads of 4 KiB  {:.0f} a second, each in {} microseconds; {:.0f} a second in batches\n"
      "  sequential writes      {} MB/s\n",
      disk.used_direct_io ? "direct I/O" : "the system's cache dropped", disk.reads_per_second,
      figure(1e6 * disk.read_latency_seconds), disk.batched_reads_per_second,
      figure(disk.write_bytes_per_second / 1e6));
}

std::string label_of(const Sweep::Run& run) {
  return run.key + " = " + (run.key == "cache.size" && run.value == "0" ? "the budget's" : run.value);
}

std::string scope_phrase(const Sweep& sweep, const Sweep::Scope& scope) {
  const std::uint64_t budget = sweep.best.general.memory;
  return fmt::format("{} in {}the budget of {}",
                     scope.most_bytes == 0 ? "all the input" : "the first " + human_bytes(scope.most_bytes),
                     scope.memory == budget ? "" : format_size(scope.memory) + " of ", format_size(budget));
}

std::string io_sentence(const Sweep& sweep) {
  const char* buffered = sweep.dropped_cache ? "the system's cache dropped" : "buffered scratch files";
  return fmt::format("Timed on {}, with {}.", scope_phrase(sweep, sweep.sample),
                     sweep.used_direct_io ? "direct I/O" : buffered);
}

std::vector<std::string> conclusions(const Sweep& sweep) {
  if (sweep.advice == Sweep::Advice::kNone) return {};
  std::vector<std::string> lines;
  if (!sweep.spilled)
    lines.emplace_back("No page was read from scratch, so this says nothing about the disk.");
  for (const Sweep::Run& run : sweep.confirmations) {
    lines.push_back(fmt::format(
        "Against the {}, on {}: {}: {}{}.", run.key == "given" ? "given settings" : run.key,
        scope_phrase(sweep, sweep.confirmed_on), run.value, verdict_in_full(run),
        run.ratio == 0 ? ""
                       : fmt::format(" ({:.2f} of the time, {})", run.ratio, counted(run.repeats, "run"))));
  }
  constexpr std::array kAdvice = {"", "Nothing beats the defaults beyond the noise. Suggested: the defaults.",
                                  "Suggested: the given settings.",
                                  "Suggested: the changes last found quicker."};
  lines.emplace_back(kAdvice.at(static_cast<std::size_t>(sweep.advice)));
  return lines;
}

std::vector<JsonObject> runs_json(const std::vector<Sweep::Run>& runs) {
  std::vector<JsonObject> rows;
  for (const Sweep::Run& run : runs) {
    JsonObject& json = rows.emplace_back().text("key", run.key).text("value", run.value);
    json.boolean("stopped", !run.measurement).text("verdict", verdict_name(run.verdict));
    if (!run.reason.empty()) json.text("reason", run.reason);
    if (!run.measurement) continue;
    const Stats& stats = run.measurement->stats;
    json.real("seconds", stats.seconds)
        .real("beside_seconds", run.beside_seconds)
        .real("ratio", run.ratio)
        .integer("repeats", run.repeats);
    json.integer("peak_memory", run.measurement->peak_memory)
        .integer("page_reads", stats.page_reads)
        .integer("page_writes", stats.page_writes)
        .integer("literal_page_reads", stats.literal_page_reads)
        .integer("literal_page_writes", stats.literal_page_writes)
        .real("hit_rate", hit_rate(stats))
        .integer("rotations", stats.rotations);
    json.integer("input_bytes", stats.input_bytes)
        .integer("output_bytes", stats.output_bytes)
        .integer("scratch_bytes_read", stats.scratch_bytes_read)
        .integer("scratch_bytes_written", stats.scratch_bytes_written);
  }
  return rows;
}

JsonObject scope_json(const Sweep::Scope& scope) {
  JsonObject json;
  json.integer("most_bytes", scope.most_bytes).integer("memory", scope.memory);
  return json;
}

}  // namespace

std::string sweep_table(const Sweep& sweep) {
  constexpr const char* kRow = "{:<30}{:>8}{:>9}{:>7}{:>5}{:>9}{:>11}{:>12}{:>10}{:>10}{:>11}  {}\n";
  std::string table = disk_lines(sweep.disk) + "\n" + io_sentence(sweep) +
                      "\nA row is its median round: its seconds, those of the given settings just before and "
                      "after, and their ratio.\n\n";
  table += fmt::format(kRow, "setting", "seconds", "beside", "ratio", "runs", "peak MiB", "page reads",
                       "page writes", "node hits", "rotations", "bytes", "verdict");
  for (const Sweep::Run& run : sweep.runs) {
    if (!run.measurement) {
      table += fmt::format(kRow, label_of(run), "", "", "", "", "", "", "", "", "", "", verdict_in_full(run));
      continue;
    }
    const Stats& stats = run.measurement->stats;
    table +=
        fmt::format(kRow, label_of(run), figure(stats.seconds), figure(run.beside_seconds),
                    fmt::format("{:.2f}", run.ratio), run.repeats, run.measurement->peak_memory >> 20,
                    pages_read(stats), pages_written(stats), fmt::format("{:.2f} %", 100 * hit_rate(stats)),
                    stats.rotations, stats.output_bytes, verdict_in_full(run));
  }
  table += "\n";
  for (const std::string& line : conclusions(sweep)) table += line + "\n";
  return table;
}

std::string sweep_json(const Sweep& sweep) {
  constexpr std::array kAdvice = {"none", "defaults", "given", "changed"};
  const char* buffered = sweep.dropped_cache ? "cache_dropped" : "buffered";
  JsonObject disk;
  disk.text("io", sweep.disk.used_direct_io ? "direct" : "cache_dropped")
      .real("read_latency_seconds", sweep.disk.read_latency_seconds)
      .real("reads_per_second", sweep.disk.reads_per_second)
      .real("batched_reads_per_second", sweep.disk.batched_reads_per_second)
      .real("write_bytes_per_second", sweep.disk.write_bytes_per_second);
  return JsonObject()
      .object("disk", disk)
      .text("io", sweep.used_direct_io ? "direct" : buffered)
      .integer("cache_size", sweep.cache_size)
      .object("sample", scope_json(sweep.sample))
      .boolean("spilled", sweep.spilled)
      .objects("runs", runs_json(sweep.runs))
      .object("confirmed_on", scope_json(sweep.confirmed_on))
      .objects("confirmations", runs_json(sweep.confirmations))
      .text("advice", kAdvice.at(static_cast<std::size_t>(sweep.advice)))
      .dump();
}

std::string sweep_plot(const Sweep& sweep) {
  constexpr double kLeft = 230;
  constexpr double kBar = 230;
  constexpr double kPanel = 330;
  constexpr std::size_t kLine = 20;
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"900\" height=\"{}\" font-family=\"sans-serif\" "
      "font-size=\"12\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<text x=\"10\" y=\"18\">{}</text>\n",
      kLine * (sweep.runs.size() + 3), io_sentence(sweep));
  for (const bool is_time : {true, false}) {
    const auto value_of = [&](const Sweep::Run& run) {
      const Stats stats = run.measurement.value_or(Measurement{}).stats;
      return is_time ? stats.seconds : static_cast<double>(pages_read(stats) + pages_written(stats));
    };
    double most = 1e-9;
    for (const Sweep::Run& run : sweep.runs) most = std::max(most, value_of(run));
    const double x = is_time ? kLeft : kLeft + kPanel;
    svg += fmt::format("<text x=\"{}\" y=\"42\" font-weight=\"bold\">{}</text>\n", x,
                       is_time ? "Seconds" : "Page reads and writes");
    std::size_t y = 2 * kLine + 10;
    for (const Sweep::Run& run : sweep.runs) {
      const double width = kBar * value_of(run) / most;
      if (is_time) svg += fmt::format("<text x=\"10\" y=\"{}\">{}</text>", y + 12, label_of(run));
      svg += fmt::format(
          "<rect x=\"{}\" y=\"{}\" width=\"{:.1f}\" height=\"15\" fill=\"#4C78A8\"/><text x=\"{:.1f}\" "
          "y=\"{}\">{}</text>\n",
          x, y, width, x + width + 4, y + 12,
          run.measurement ? fmt::format("{:.{}f}", value_of(run), is_time ? 2 : 0)
                          : verdict_name(run.verdict));
      y += kLine;
    }
  }
  return svg + "</svg>\n";
}

std::string sweep_config(const Sweep& sweep) {
  std::string comment = "# From slpack bench. " + io_sentence(sweep) + "\n";
  for (const std::string& line : conclusions(sweep)) comment += "# " + line + "\n";
  return comment + "\n" + to_toml(sweep.best);
}

}  // namespace slpack::cli
