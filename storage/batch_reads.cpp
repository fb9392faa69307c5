#include "storage/batch_reads.hpp"

#include <linux/aio_abi.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <vector>

namespace slpack::storage {
namespace {

constexpr std::size_t kMostInFlight = 128;

/// To destroy a context takes tens of milliseconds, so the idle ones are kept for the life of the process.
std::array<std::atomic<aio_context_t>, 64> idle_contexts;

/// 0 if the kernel refuses.
aio_context_t take_context() {
  for (std::atomic<aio_context_t>& idle : idle_contexts) {
    if (const aio_context_t context = idle.exchange(0)) return context;
  }
  aio_context_t context = 0;
  return syscall(SYS_io_setup, kMostInFlight, &context) == 0 ? context : 0;
}

bool keep_context(aio_context_t context) {
  return std::ranges::any_of(idle_contexts, [&](std::atomic<aio_context_t>& idle) {
    aio_context_t none = 0;
    return idle.compare_exchange_strong(none, context);
  });
}

/// False if the context is of no use, as after a fork.
bool read_in_context(aio_context_t context, int descriptor, std::span<FileRun> runs) {
  std::vector<iocb> requests(runs.size());
  std::vector<iocb*> queue(runs.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    requests[i] = {.aio_data = i,
                   .aio_lio_opcode = IOCB_CMD_PREADV,
                   .aio_fildes = static_cast<std::uint32_t>(descriptor),
                   .aio_buf = reinterpret_cast<std::uintptr_t>(runs[i].places.data()),
                   .aio_nbytes = runs[i].places.size(),
                   .aio_offset = static_cast<std::int64_t>(runs[i].at)};
    queue[i] = &requests[i];
  }
  std::vector<io_event> events(runs.size());
  long left = syscall(SYS_io_submit, context, queue.size(), queue.data());
  while (left > 0) {
    const long ended =
        TEMP_FAILURE_RETRY(syscall(SYS_io_getevents, context, left, left, events.data(), nullptr));
    if (ended < 0) return false;
    for (const io_event& event : std::span(events).first(ended))
      runs[event.data].is_done = event.res == runs[event.data].size();
    left -= ended;
  }
  return left == 0;
}

template <typename Call>
int move_run(const FileRun& run, int error_at_end, const Call& call) {
  std::vector<iovec> places(run.places.begin(), run.places.end());
  std::uint64_t at = run.at;
  for (std::span<iovec> left = places; !left.empty();) {
    const ssize_t count =
        TEMP_FAILURE_RETRY(call(left.data(), static_cast<int>(left.size()), static_cast<off_t>(at)));
    if (count <= 0) return count == 0 ? error_at_end : errno;
    at += count;
    auto moved = static_cast<std::size_t>(count);
    for (; !left.empty() && moved >= left[0].iov_len; left = left.subspan(1)) moved -= left[0].iov_len;
    if (moved != 0) left[0] = {static_cast<char*>(left[0].iov_base) + moved, left[0].iov_len - moved};
  }
  return 0;
}

}  // namespace

std::int64_t FileRun::size() const {
  std::size_t bytes = 0;
  for (const iovec& place : places) bytes += place.iov_len;
  return static_cast<std::int64_t>(bytes);
}

int read_run(int descriptor, const FileRun& run) {
  return move_run(run, EIO, [&](const iovec* places, int count, off_t at) {
    return count == 1 ? pread(descriptor, places->iov_base, places->iov_len, at)
                      : preadv(descriptor, places, count, at);
  });
}

int write_run(int descriptor, const FileRun& run) {
  return move_run(run, ENOSPC, [&](const iovec* places, int count, off_t at) {
    return count == 1 ? pwrite(descriptor, places->iov_base, places->iov_len, at)
                      : pwritev(descriptor, places, count, at);
  });
}

bool read_by_kernel(int descriptor, std::span<FileRun> runs) {
  const aio_context_t context = take_context();
  if (context == 0) return false;
  bool works = true;
  for (; works && !runs.empty(); runs = runs.subspan(std::min(runs.size(), kMostInFlight)))
    works = read_in_context(context, descriptor, runs.first(std::min(runs.size(), kMostInFlight)));
  // This waits for any read that is still under way.
  if (!works || !keep_context(context)) syscall(SYS_io_destroy, context);
  return works;
}

}  // namespace slpack::storage
