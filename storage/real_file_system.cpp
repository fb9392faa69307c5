#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <filesystem>

#include "slpack/error.hpp"
#include "storage/file.hpp"
#include "storage/locked_file.hpp"
#include "storage/posix_file.hpp"
#include "storage/staged_file.hpp"
#include "storage/stxxl_file.hpp"

namespace slpack::storage {
namespace {

using Access = PosixFile::Access;

/// The system would take a path with a NUL for a shorter one, which names another file.
void check_path(const std::string& path) {
  if (path.empty()) throw Error("a file name is empty");
  const std::size_t nul = path.find('\0');
  if (nul != std::string::npos) throw Error(path.substr(0, nul), "the file name goes on with a NUL byte");
}

/// Fewer, larger transfers through a pipe. Fails harmlessly on anything else.
void enlarge_pipe(const Descriptor& pipe) {
  constexpr int kPipeBytes = 1 << 20;
  fcntl(pipe.number(), F_SETPIPE_SZ, kPipeBytes);
}

/// The open descriptor that an output path stands for. Such a path may lead to a regular file, which the
/// shell opened and which must be neither replaced nor rewound.
std::optional<int> inherited_descriptor(std::string_view path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  for (const std::string_view folder : {"/dev/fd/", "/proc/self/fd/"}) {
    if (!path.starts_with(folder)) continue;
    int number = 0;
    const char* last = path.data() + path.size();
    const auto [end, error] = std::from_chars(path.data() + folder.size(), last, number);
    if (error == std::errc() && end == last) return number;
  }
  return std::nullopt;
}

std::unique_ptr<NewFile> output_stream(Descriptor file, const std::string& name) {
  if (!file.is_open()) throw_system_error(name, "open", errno);
  enlarge_pipe(file);
  return std::make_unique<PosixFile>(std::move(file), name, Access::kStream);
}

std::unique_ptr<File> opened_file(Descriptor file, const std::string& name, bool may_have_moved) {
  struct stat status {};
  if (!file.is_open() || fstat(file.number(), &status) != 0) throw_system_error(name, "open", errno);
  if (S_ISDIR(status.st_mode)) throw Error(name, "is a folder, not a file");
  if (S_ISFIFO(status.st_mode)) enlarge_pipe(file);
  const bool whole = S_ISREG(status.st_mode) && (!may_have_moved || lseek(file.number(), 0, SEEK_CUR) == 0);
  return std::make_unique<PosixFile>(std::move(file), name, whole ? Access::kRandom : Access::kStream);
}

class RealFileSystem final : public FileSystem {
 public:
  FileStatus status(const std::string& path) override {
    check_path(path);
    struct stat found {};
    if (TEMP_FAILURE_RETRY(stat(path.c_str(), &found)) != 0) {
      if (errno == ENOENT || errno == ENOTDIR) return {};
      throw_system_error(path, "examine", errno);
    }
    constexpr std::int64_t kNanosecondsPerSecond = 1'000'000'000;
    FileStatus result{.kind = FileKind::kOther,
                      .size = static_cast<std::uint64_t>(found.st_size),
                      .modified_ns = found.st_mtim.tv_sec * kNanosecondsPerSecond + found.st_mtim.tv_nsec,
                      .device = found.st_dev,
                      .inode = found.st_ino};
    if (S_ISREG(found.st_mode)) result.kind = FileKind::kRegular;
    if (S_ISDIR(found.st_mode)) result.kind = FileKind::kFolder;
    return result;
  }

  std::unique_ptr<File> open(const std::string& path) override {
    check_path(path);
    if (path != "-") return opened_file(Descriptor::open(path, O_RDONLY), path, false);
    const std::string name = "standard input";
    return opened_file(Descriptor::duplicate(STDIN_FILENO, name), name, true);
  }

  std::unique_ptr<File> open_exclusive(const std::string& path) override {
    check_path(path);
    return open_locked(path);
  }

  std::unique_ptr<NewFile> create(const std::string& path, bool overwrite) override {
    check_path(path);
    if (const std::optional<int> number = inherited_descriptor(path)) {
      const std::string name = path == "-" ? "standard output" : path;
      return output_stream(Descriptor::duplicate(*number, name), name);
    }
    struct stat found {};
    if (stat(path.c_str(), &found) != 0 || S_ISREG(found.st_mode)) {
      return create_staged(path, overwrite, Staging::kNameless);
    }
    if (S_ISDIR(found.st_mode)) throw Error(path, "is a folder, not a file");
    if (S_ISBLK(found.st_mode) && !overwrite) throw Error(path, "is a disk; use -f to overwrite it");
    return output_stream(Descriptor::open(path, O_WRONLY), path);
  }

  std::unique_ptr<File> create_scratch(const std::string& folder, bool direct) override {
    check_path(folder);
    return create_stxxl_file(folder, direct);
  }

  void list_folder(const std::string& path, const std::function<void(std::string_view)>& visit) override {
    check_path(path);
    std::error_code error;
    for (std::filesystem::directory_iterator entry(path, error), end; !error && entry != end;
         entry.increment(error)) {
      visit(entry->path().filename().native());
    }
    if (error) throw_system_error(path, "list the folder", error.value());
  }

  void make_folder(const std::string& path) override {
    check_path(path);
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error) throw_system_error(path, "make the folder", error.value());
  }

  void sync_folder(const std::string& folder) override {
    check_path(folder);
    Descriptor opened = Descriptor::open(folder, O_RDONLY | O_DIRECTORY);
    if (!opened.is_open() && errno == EACCES)
      return ::sync();  // A folder can be writable and yet not readable.
    if (!opened.is_open()) throw_system_error(folder, "sync", errno);
    if (!honours_syncfs(opened.number())) {
      PosixFile(std::move(opened), folder, Access::kStream)
          .sync();  // Each file syncs its own bytes on commit.
    } else if (syncfs(opened.number()) != 0) {
      throw_system_error(folder, "sync", errno);
    }
  }
};

std::atomic<FileSystem*> real_files_wrapper = nullptr;

}  // namespace

FileSystem& real_file_system() {
  static RealFileSystem files;
  FileSystem* wrapper = real_files_wrapper;
  return wrapper != nullptr ? *wrapper : files;
}

void wrap_real_file_system(FileSystem* wrapper) { real_files_wrapper = wrapper; }

}  // namespace slpack::storage
