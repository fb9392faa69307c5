// Only the files named stxxl_*.cpp include STXXL. This one uses syscall_file, because linuxaio_file ignores
// write errors.

#include "storage/stxxl_file.hpp"

// libstxxl must be able to see the functions that this file replaces.
#pragma GCC visibility push(default)
#include <stxxl/bits/common/log.h>
#include <stxxl/bits/verbose.h>
#pragma GCC visibility pop

#include <fcntl.h>
#include <fmt/format.h>
#include <stxxl/bits/common/exceptions.h>
#include <stxxl/bits/io/syscall_file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <optional>
#include <system_error>
#include <utility>
#include <vector>

#include "slpack/error.hpp"
#include "storage/batch_reads.hpp"
#include "storage/openmp_binding.hpp"
#include "storage/posix_file.hpp"
#include "storage/scratch_file.hpp"
#include "storage/temporary_name.hpp"

// STXXL's own versions of these print on stdout, which carries our data, and leave stxxl.log and stxxl.errlog
// in the working folder. Its failures still arrive as exceptions.
namespace stxxl {
void print_msg(const char* /*label*/, const std::string& /*msg*/, unsigned /*flags*/) {}
logger::logger() : waitlog_stream_(nullptr) {}
logger::~logger() = default;
}  // namespace stxxl

namespace slpack::storage {
namespace {

[[gnu::constructor]] void on_load() { undo_openmp_binding(); }

/// STXXL's messages read "ITS OWN STATE : CAUSE: iostream error".
std::string_view cause_of(const stxxl::io_error& error) {
  constexpr std::string_view kBefore = " : ";
  std::string_view message = error.what();
  const std::size_t at = message.rfind(kBefore);
  if (at != std::string_view::npos) message.remove_prefix(at + kBefore.size());
  return message.substr(0, message.rfind(": iostream error"));
}

bool is_caused_by(const stxxl::io_error& error, int error_number) {
  return cause_of(error) == std::generic_category().message(error_number);
}

/// STXXL gives up when a signal interrupts it. Each of its calls may be repeated from the start.
template <typename Call>
auto through_interruptions(const Call& call) {
  for (;;) {
    try {
      return call();
    } catch (const stxxl::io_error& error) {
      if (!is_caused_by(error, EINTR)) throw;
    }
  }
}

class StxxlFile final : public stxxl::syscall_file {
 public:
  StxxlFile(const std::string& path, bool direct)
      : stxxl::syscall_file(path, RDWR | NO_LOCK | (direct ? DIRECT | REQUIRE_DIRECT : 0)) {
    fcntl(file_des, F_SETFD, FD_CLOEXEC);
  }

  /// STXXL's destructor would throw if this failed, and so abort. Nothing is read from the file again.
  ~StxxlFile() override { ::close(std::exchange(file_des, -1)); }

  /// STXXL seeks and moves one buffer under one lock, so its transfers would reach the disk one at a time.
  [[nodiscard]] int descriptor() const { return file_des; }

  /// Dirty pages are not dropped, so they are written first. Both calls are hints.
  void drop_cache() {
    fdatasync(file_des);
    posix_fadvise(file_des, 0, 0, POSIX_FADV_DONTNEED);
  }
};

class StxxlScratch final : public ScratchFile {
 public:
  StxxlScratch(const std::string& folder, const std::string& path, bool direct)
      : ScratchFile(folder), file_(path, direct), is_direct_(direct) {}

  void read_at(FileOffset at, MutableBytes into) override {
    check_readable(at, into.size());
    iovec place{into.data(), into.size()};
    if (!into.empty()) check("read", read_run(file_.descriptor(), {at.value, {&place, 1}}));
  }
  void write_at(FileOffset at, Bytes bytes) override {
    write_parts(std::array{FilePart{at, {const_cast<std::uint8_t*>(bytes.data()), bytes.size()}}});
  }

  void read_parts(std::span<const FilePart> parts) override {
    for (const FilePart& part : parts) check_readable(part.at, part.bytes.size());
    std::vector<iovec> places;
    std::vector<FileRun> runs = runs_of(parts, places);
    if (runs.size() > 1 && !is_direct_) {
      for (const FileRun& run : runs)
        posix_fadvise(file_.descriptor(), static_cast<off_t>(run.at), run.size(), POSIX_FADV_WILLNEED);
    } else if (runs.size() > 1 && !read_by_kernel(file_.descriptor(), runs)) {
      queues_->read(file_.descriptor(), runs);
    }
    for (const FileRun& run : runs) {
      if (!run.is_done) check("read", read_run(file_.descriptor(), run));
    }
  }

  void write_parts(std::span<const FilePart> parts) override {
    std::vector<iovec> places;
    for (const FileRun& run : runs_of(parts, places)) check("write", write_run(file_.descriptor(), run));
    for (const FilePart& part : parts) note_written(part.at + part.bytes.size());
  }

  void drop_cache() override { file_.drop_cache(); }

 private:
  /// The runs point into `places`.
  static std::vector<FileRun> runs_of(std::span<const FilePart> parts, std::vector<iovec>& places) {
    places.reserve(parts.size());
    std::vector<FileRun> runs;
    FileOffset end;
    for (const FilePart& part : parts) {
      if (part.bytes.empty()) continue;
      iovec& place = places.emplace_back(iovec{part.bytes.data(), part.bytes.size()});
      if (runs.empty() || part.at != end || runs.back().places.size() == IOV_MAX)
        runs.push_back({part.at.value, {&place, 0}});
      runs.back().places = {runs.back().places.data(), &place + 1};
      end = part.at + part.bytes.size();
    }
    return runs;
  }

  void check(std::string_view action, int error) const {
    if (error == 0) return;
    throw Error(name(), fmt::format("cannot {}: {}; --tmp picks another folder", action,
                                    std::generic_category().message(error)));
  }

  StxxlFile file_;
  const bool is_direct_;
  const std::unique_ptr<RequestQueues> queues_ = RequestQueues::make();
};

}  // namespace

std::unique_ptr<File> create_stxxl_file(const std::string& folder, bool direct) {
  const std::string name = "scratch folder " + folder;
  constexpr mode_t kPrivate = S_IRUSR | S_IWUSR;
  Descriptor file = Descriptor::open_nameless(folder, kPrivate);
  std::optional<TemporaryName> hidden;
  if (!file.is_open()) file = hidden.emplace(folder).create(kPrivate);
  if (!file.is_open()) throw_system_error(name, "create a file", errno);
  const std::string path = hidden ? hidden->path() : file.path();
  try {
    return through_interruptions([&] { return std::make_unique<StxxlScratch>(folder, path, direct); });
  } catch (const stxxl::io_error& error) {
    if (is_caused_by(error, EMFILE)) throw_system_error(name, "open a file", EMFILE);
    throw Error(name, fmt::format("cannot open a file{}: {}",
                                  direct ? " for direct I/O, as cache.direct_io asks" : "", cause_of(error)));
  }
}

}  // namespace slpack::storage
