#include "storage/locked_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <vector>

#include "slpack/error.hpp"
#include "storage/fatal_signals.hpp"
#include "storage/posix_file.hpp"

namespace slpack::storage {
namespace {

/// Its changes are made under a SignalHold, so that none lands after a signal has undone the rest.
class LockedFile final : public PosixFile {
 public:
  using PosixFile::PosixFile;

  void write_at(FileOffset at, Bytes bytes) override {
    while (!bytes.empty()) {
      const ssize_t count = held(
          [&] { return pwrite(descriptor(), bytes.data(), bytes.size(), static_cast<off_t>(at.value)); });
      if (count <= 0) throw_system_error(name(), "write", count == 0 ? ENOSPC : errno);
      bytes = bytes.subspan(count);
      at += count;
    }
  }

  /// Asks the server, where a network file system would answer from what this node saw last.
  std::optional<std::uint64_t> size() override {
    struct statx status {};
    if (statx(descriptor(), "", AT_EMPTY_PATH | AT_STATX_FORCE_SYNC, STATX_SIZE | STATX_MTIME, &status) != 0)
      return PosixFile::size();
    return status.stx_size;
  }

  void undo_on_signal(std::uint64_t size, Bytes own_head, Bytes head) override {
    using Copy = std::vector<std::uint8_t>;
    undo_.emplace([file = descriptor(), size, own = Copy(own_head.begin(), own_head.end()),
                   found = Copy(own_head.size()), old_head = Copy(head.begin(), head.end())]() mutable {
      if (pread(file, found.data(), found.size(), 0) < 0 || found != own) return;
      if (ftruncate(file, static_cast<off_t>(size)) != 0 || fsync(file) != 0) return;
      [[maybe_unused]] const ssize_t count = pwrite(file, old_head.data(), old_head.size(), 0);
    });
  }

  void keep_on_signal() override { undo_.reset(); }

 private:
  template <typename Call>
  static ssize_t held(const Call& call) {
    const SignalHold hold;
    return TEMP_FAILURE_RETRY(call());
  }

  std::optional<LastAction> undo_;
};

[[noreturn]] void throw_cannot_lock(const std::string& path, int error_number) {
  if (error_number == EWOULDBLOCK) throw Error(path, "another process is writing to it");
  throw Error(path,
              fmt::format("cannot lock: {}; append to a copy on a file system that has flock, or compress "
                          "the new files and merge the two archives, which needs no lock",
                          std::generic_category().message(error_number)));
}

}  // namespace

std::unique_ptr<File> open_locked(const std::string& path) {
  Descriptor file = Descriptor::open(path, O_RDWR);
  struct stat status {};
  if (!file.is_open() || fstat(file.number(), &status) != 0)
    throw_system_error(path, "open for writing", errno);
  if (!S_ISREG(status.st_mode)) throw Error(path, "this needs a regular file, not a pipe or a device");
  if (TEMP_FAILURE_RETRY(flock(file.number(), LOCK_EX | LOCK_NB)) != 0) throw_cannot_lock(path, errno);
  return std::make_unique<LockedFile>(std::move(file), path, PosixFile::Access::kRandom);
}

}  // namespace slpack::storage
