#include "storage/staged_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>

#include "slpack/error.hpp"
#include "storage/posix_file.hpp"
#include "storage/temporary_name.hpp"

namespace slpack::storage {
namespace {

/// Write-back starts each time this much has been written, so that the closing sync has little left to do.
constexpr std::uint64_t kWriteBackStep = 16 * kMiB;

[[noreturn]] void throw_cannot_create(const std::string& path, int error_number) {
  if (error_number == EEXIST) throw Error(path, "already exists; use -f to overwrite it");
  throw_system_error(path, "create", error_number);
}

std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "." : path.substr(0, slash + 1);
}

bool link_to(const std::string& source, const std::string& path) {
  const SignalHold hold;
  return linkat(AT_FDCWD, source.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void rename_over(const std::string& from, const std::string& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) throw_cannot_create(to, errno);
}

/// File systems differ in which calls they support, so this tries three. Each refuses a name that is taken.
bool name_unless_taken(const std::string& from, const std::string& to) {
  const SignalHold hold;
  if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return true;
  if (link(from.c_str(), to.c_str()) == 0) return true;
  if (!Descriptor::open(to, O_CREAT | O_EXCL | O_WRONLY).is_open()) return false;
  if (std::rename(from.c_str(), to.c_str()) == 0) return true;
  const int cause = errno;
  unlink(to.c_str());
  errno = cause;
  return false;
}

class StagedFile final : public PosixFile {
 public:
  StagedFile(Descriptor file, const std::string& path, bool overwrite, std::unique_ptr<TemporaryName> hidden)
      : PosixFile(std::move(file), path, Access::kRandom),
        overwrite_(overwrite),
        hidden_(std::move(hidden)) {}

  void write(Bytes bytes) override {
    PosixFile::write(bytes);
    pace_write_back(bytes.size());
  }

  void write_at(FileOffset at, Bytes bytes) override {
    PosixFile::write_at(at, bytes);
    pace_write_back(bytes.size());
  }

  void commit(bool durable) override {
    // Where syncfs does nothing, sync_folder cannot vouch for the bytes.
    PosixFile::commit(durable || !honours_syncfs(descriptor()));
    take_name();
    hidden_.reset();
    if (durable) sync_name();
  }

 private:
  void pace_write_back(std::uint64_t count) {
    const std::uint64_t before = written_.fetch_add(count);
    // Only a hint: a write that fails is reported by sync.
    if (before % kWriteBackStep + count >= kWriteBackStep) {
      sync_file_range(descriptor(), 0, 0, SYNC_FILE_RANGE_WRITE);
    }
  }

  void take_name() {
    if (!hidden_) {
      const std::string source = descriptor_path();
      if (link_to(source, name())) return;
      if (errno != EEXIST || !overwrite_) throw_cannot_create(name(), errno);
      // Only rename replaces a file in one step, and it needs a name to start from.
      hidden_ = std::make_unique<TemporaryName>(folder_of(name()));
      if (!link_to(source, hidden_->path())) throw_cannot_create(name(), errno);
    }
    if (overwrite_) {
      rename_over(hidden_->path(), name());
    } else if (!name_unless_taken(hidden_->path(), name())) {
      throw_cannot_create(name(), errno);
    }
  }

  void sync_name() {
    Descriptor folder = Descriptor::open(folder_of(name()), O_RDONLY | O_DIRECTORY);
    if (folder.is_open()) {
      PosixFile(std::move(folder), name(), Access::kStream).sync();
    } else if (syncfs(descriptor()) != 0) {  // A folder can be writable and yet not readable.
      throw_system_error(name(), "write", errno);
    }
  }

  bool overwrite_;
  std::unique_ptr<TemporaryName> hidden_;
  std::atomic<std::uint64_t> written_ = 0;
};

}  // namespace

std::unique_ptr<NewFile> create_staged(const std::string& path, bool overwrite, Staging staging) {
  struct stat old {};
  const bool exists = lstat(path.c_str(), &old) == 0;
  if (!exists && errno != ENOENT) throw_cannot_create(path, errno);
  if (exists && !overwrite) throw_cannot_create(path, EEXIST);

  Descriptor file = staging == Staging::kNameless ? Descriptor::open_nameless(folder_of(path)) : Descriptor();
  std::unique_ptr<TemporaryName> hidden;
  if (!file.is_open()) {
    hidden = std::make_unique<TemporaryName>(folder_of(path));
    file = hidden->create(Descriptor::kModeBeforeUmask);
    if (!file.is_open()) throw_cannot_create(path, errno);
  }
  // This fails on a file system without permissions, where there are none to keep.
  if (exists && S_ISREG(old.st_mode)) fchmod(file.number(), old.st_mode & ACCESSPERMS);
  return std::make_unique<StagedFile>(std::move(file), path, overwrite, std::move(hidden));
}

}  // namespace slpack::storage
