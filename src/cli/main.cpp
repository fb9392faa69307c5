#include <fcntl.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <exception>
#include <new>

#include "cli/console.hpp"
#include "cli/dispatch.hpp"
#include "slpack/error.hpp"
#include "util/process_limits.hpp"

namespace {

/// Makes resident memory follow what is allocated. By default glibc keeps an arena for each thread, and
/// raises the size from which freed blocks go back to the system.
void keep_malloc_tight() {
#ifdef __GLIBC__
  constexpr int kLargeBlock = 1 << 20;
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, kLargeBlock);
  mallopt(M_TRIM_THRESHOLD, kLargeBlock);
#endif
}

/// A closed pipe or a file size limit then fails a write, and the command unwinds and tidies up.
void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

/// Ends as other programs do when their reader has gone: without a word, and with a status that is not 0.
int end_by_closed_pipe() {
  std::signal(SIGPIPE, SIG_DFL);
  std::raise(SIGPIPE);
  constexpr int kSignalStatusBase = 128;
  return kSignalStatusBase + SIGPIPE;  // The signal is blocked.
}

/// A file would otherwise take the number of a closed standard stream, and receive what is meant for that
/// stream. Each stand-in is opened the wrong way round, so using it still fails.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace

int main(int argc, char** argv) {
  keep_malloc_tight();
  ignore_write_signals();
  occupy_closed_streams();
  try {
    return static_cast<int>(slpack::cli::dispatch({argv + std::min(argc, 1), argv + argc}));
  } catch (const slpack::ClosedPipe&) {
    return end_by_closed_pipe();
  } catch (const std::bad_alloc&) {
    slpack::cli::Console().line("the system refused memory; " + slpack::memory_advice());
  } catch (const std::exception& error) {
    slpack::cli::Console().line(error.what());
  }
  return static_cast<int>(slpack::cli::ExitStatus::kError);
}
