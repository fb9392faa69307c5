#include "runtime/operation.hpp"

#include <cstdlib>

#include "slpack/config.hpp"
#include "slpack/error.hpp"
#include "util/nesting.hpp"
#include "util/pipeline.hpp"

namespace slpack {
namespace {

/// The program's code, its libraries and its stacks.
constexpr std::uint64_t kProcessMemory = 8 * kMiB;

/// Makes calls wait for `turn`. Those that stem from within a callback take turns only with each other.
template <typename Argument>
void serialise(std::function<void(const Argument&)>& callback, std::mutex& turn) {
  if (!callback) return;
  callback = [call = std::move(callback), &turn](const Argument& argument) {
    Nesting* outer = Nesting::find(Nesting::Within::kCallback, &turn);
    const std::lock_guard lock(outer != nullptr ? outer->inner_turn : turn);
    const Nesting mark(Nesting::Within::kCallback, &turn);
    call(argument);
  };
}

Options prepared(Options options, std::mutex& callback_turn) {
  validate(options.settings);
  serialise(options.progress, callback_turn);
  serialise(options.warning, callback_turn);
  serialise(options.alert, callback_turn);
  return options;
}

/// A thread needs buffers, so a small budget starts only a few.
unsigned busy_threads(unsigned threads, const storage::MemoryBudget& budget) {
  return static_cast<unsigned>(std::min<std::uint64_t>(threads, 1 + budget.total() / (24 * kMiB)));
}

std::string scratch_folder(const Settings& settings) {
  if (!settings.general.tmp.empty()) return settings.general.tmp;
  const char* from_environment = std::getenv("TMPDIR");
  return from_environment != nullptr && *from_environment != '\0' ? from_environment : "/tmp";
}

}  // namespace

Operation::Operation(Options options)
    : options_(prepared(std::move(options), callback_turn_)),
      files_(options_.files != nullptr ? *options_.files : storage::real_file_system(),
             [this](const std::string& message) { alert(message); }),
      budget_(options_.settings.general.memory),
      process_(budget_, kProcessMemory + options_.caller_memory, "the program"),
      workspace_{files_, budget_, scratch_folder(options_.settings), options_.settings.cache,
                 busy_threads(threads(), budget_)} {}

unsigned Operation::threads() const { return thread_count(settings().general.threads); }

void Operation::count_scratch(Stats& stats) const {
  const storage::ScratchMeter& meter = files_.scratch_meter();
  stats.scratch_bytes_read = meter.bytes_read();
  stats.scratch_bytes_written = meter.bytes_written();
  stats.scratch_wait_seconds = meter.seconds_waited();
}

void Operation::warn(const std::string& message) const {
  if (options_.warning) options_.warning(message);
}

void Operation::alert(const std::string& message) const {
  options_.alert ? options_.alert(message) : warn(message);
}

void Operation::report(const Progress& progress) const {
  if (options_.progress) options_.progress(progress);
}

storage::FileStatus output_status(storage::FileSystem& files, const std::string& output) {
  return files.status(output == "-" ? "/dev/stdout" : output);
}

void refuse_to_replace(storage::FileSystem& files, const std::string& input, const std::string& output) {
  const storage::FileStatus written = output_status(files, output);
  if (written.kind != storage::FileKind::kRegular) return;
  const storage::FileStatus read = files.status(input == "-" ? "/dev/stdin" : input);
  if (read.kind == written.kind && read.device == written.device && read.inode == written.inode) {
    throw_output_is_input(output == "-" ? "standard output" : output);
  }
}

}  // namespace slpack
