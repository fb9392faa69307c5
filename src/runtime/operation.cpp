#include "runtime/operation.hpp"

#include <cstdlib>

#include "slpack/config.hpp"
#include "slpack/error.hpp"
#include "storage/scratch.hpp"
#include "util/pipeline.hpp"

namespace slpack {
namespace {

/// The program's code, its libraries and its stacks.
constexpr std::uint64_t kProcessMemory = 8 * kMiB;

Options checked(Options options) {
  validate(options.settings);
  return options;
}

std::string scratch_folder(const Settings& settings) {
  if (!settings.general.tmp.empty()) return settings.general.tmp;
  const char* from_environment = std::getenv("TMPDIR");
  return from_environment != nullptr && *from_environment != '\0' ? from_environment : "/tmp";
}

}  // namespace

Operation::Operation(Options options)
    : options_(checked(std::move(options))),
      budget_(options_.settings.general.memory),
      process_(budget_, kProcessMemory, "the program"),
      workspace_{options_.files != nullptr ? *options_.files : storage::real_file_system(), budget_,
                 scratch_folder(options_.settings)} {}

unsigned Operation::threads() const { return thread_count(settings().general.threads); }

void Operation::check_scratch() const {
  storage::check_scratch_folder(files(), workspace_.scratch_folder, settings().cache.direct_io);
}

void Operation::warn(const std::string& message) const {
  if (options_.warning) options_.warning(message);
}

void Operation::report(const Progress& progress) const {
  if (options_.progress) options_.progress(progress);
}

void refuse_to_replace(storage::FileSystem& files, const std::string& input, const std::string& output) {
  if (input == "-" || output == "-") return;
  const storage::FileStatus status = files.status(output);
  if (status.kind == storage::FileKind::kRegular && status == files.status(input)) {
    throw Error(output, "is an input, and inputs are never replaced");
  }
}

}  // namespace slpack
