#include "storage/posix_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/magic.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "slpack/error.hpp"
#include "util/process_limits.hpp"

namespace slpack::storage {

namespace {

/// Zeros if it is not known.
std::pair<int, int> kernel_version() {
  utsname system{};
  std::pair<int, int> version;
  if (uname(&system) == 0) std::sscanf(system.release, "%d.%d", &version.first, &version.second);
  return version;
}

}  // namespace

void throw_system_error(const std::string& name, std::string_view action, int error_number) {
  std::string cause = fmt::format("cannot {}: {}", action, std::generic_category().message(error_number));
  if (error_number == EPIPE) throw ClosedPipe(name, cause);
  if (error_number == EMFILE) cause += "; " + open_files_advice();
  throw Error(name, cause);
}

bool honours_syncfs(int descriptor) {
  constexpr auto kKnown =
      std::to_array<std::uint32_t>({EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, F2FS_SUPER_MAGIC,
                                    TMPFS_MAGIC, OVERLAYFS_SUPER_MAGIC});
  static const bool reports_errors = kernel_version() >= std::pair(5, 8);
  struct statfs system {};
  return reports_errors && fstatfs(descriptor, &system) == 0 &&
         std::ranges::count(kKnown, static_cast<std::uint32_t>(system.f_type)) != 0;
}

Descriptor::~Descriptor() {
  if (is_open()) close(number_);
}

Descriptor Descriptor::open(const std::string& path, int flags, mode_t mode) {
  for (;;) {
    const int number = ::open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, mode);
    if (number >= 0 || errno != EINTR) return Descriptor(number);
  }
}

Descriptor Descriptor::open_nameless(const std::string& folder, mode_t mode) {
  // Without privileges, such a file can be reached or given a name only through /proc.
  static const bool has_proc = access("/proc/self/fd", X_OK) == 0;
  return has_proc ? open(folder, O_TMPFILE | O_RDWR, mode) : Descriptor();
}

Descriptor Descriptor::duplicate(int number, const std::string& name) {
  Descriptor copy(fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
  if (!copy.is_open()) throw_system_error(name, "open", errno);
  return copy;
}

std::optional<std::uint64_t> PosixFile::size() {
  if (access_ == Access::kStream) return std::nullopt;
  struct stat status {};
  if (fstat(descriptor(), &status) != 0) throw_system_error(name_, "examine", errno);
  return status.st_size;
}

std::size_t PosixFile::read(MutableBytes into) {
  std::size_t done = 0;
  while (done < into.size() && !stream_ended_) {
    const ssize_t count = ::read(descriptor(), into.data() + done, into.size() - done);
    if (count > 0) {
      done += count;
    } else if (count < 0) {
      await_retry(POLLIN, "read");
    } else {
      stream_ended_ = access_ == Access::kStream;
      break;
    }
  }
  return done;
}

void PosixFile::write(Bytes bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor(), bytes.data(), bytes.size());
    if (count == 0) throw_system_error(name_, "write", ENOSPC);
    if (count < 0) {
      await_retry(POLLOUT, "write");
    } else {
      bytes = bytes.subspan(count);
    }
  }
}

void PosixFile::read_at(FileOffset at, MutableBytes into) {
  require_offsets();
  while (!into.empty()) {
    const ssize_t count = pread(descriptor(), into.data(), into.size(), static_cast<off_t>(at.value));
    if (count == 0) throw Error(name_, fmt::format("the file ends before byte {}", at.value + into.size()));
    if (count < 0) {
      await_retry(POLLIN, "read");
    } else {
      into = into.subspan(count);
      at += count;
    }
  }
}

void PosixFile::write_at(FileOffset at, Bytes bytes) {
  require_offsets();
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor(), bytes.data(), bytes.size(), static_cast<off_t>(at.value));
    if (count == 0) throw_system_error(name_, "write", ENOSPC);
    if (count < 0) {
      await_retry(POLLOUT, "write");
    } else {
      bytes = bytes.subspan(count);
      at += count;
    }
  }
}

void PosixFile::truncate(std::uint64_t size) {
  require_offsets();
  while (ftruncate(descriptor(), static_cast<off_t>(size)) != 0) {
    if (errno != EINTR) throw_system_error(name_, "resize", errno);
  }
}

void PosixFile::sync() {
  while (fsync(descriptor()) != 0) {
    if (errno == EINVAL || errno == ENOTSUP) return;  // A pipe or a device, with nothing to sync.
    if (errno != EINTR) throw_system_error(name_, "write", errno);
  }
}

void PosixFile::commit(bool durable) {
  // syncfs tells of a failed write only once, perhaps to another process. The file itself remembers it.
  constexpr unsigned kUntilWritten =
      SYNC_FILE_RANGE_WAIT_BEFORE | SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER;
  if (durable) {
    sync();
  } else if (access_ == Access::kRandom &&
             TEMP_FAILURE_RETRY(sync_file_range(descriptor(), 0, 0, kUntilWritten)) != 0) {
    if (errno == EIO || errno == ENOSPC || errno == EDQUOT) throw_system_error(name_, "write", errno);
    sync();
  }
  // A network file system reports a delayed write error when any descriptor of the file is closed.
  const int copy = fcntl(descriptor(), F_DUPFD_CLOEXEC, 0);
  if (copy < 0 || (close(copy) != 0 && errno != EINTR)) throw_system_error(name_, "write", errno);
}

std::optional<FileFacts> PosixFile::facts() {
  struct stat status {};
  if (TEMP_FAILURE_RETRY(fstat(descriptor(), &status)) != 0) throw_system_error(name_, "examine", errno);
  if (!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode)) return std::nullopt;
  return FileFacts{{status.st_dev, status.st_ino}, readers_of(descriptor(), status)};
}

Narrowing PosixFile::narrow_to(Readership readers) {
  return access_ == Access::kStream ? Narrowing::kNotNeeded : narrow_permissions(descriptor(), readers);
}

void PosixFile::await_retry(short event, std::string_view action) const {
  if (errno == EINTR) return;
  if (errno != EAGAIN) throw_system_error(name_, action, errno);
  pollfd ready{.fd = descriptor(), .events = event};
  if (poll(&ready, 1, -1) < 0 && errno != EINTR) throw_system_error(name_, action, errno);
}

void PosixFile::require_offsets() const {
  if (access_ == Access::kStream) throw Error(name_, "this needs a regular file, not a pipe or a device");
}

}  // namespace slpack::storage
