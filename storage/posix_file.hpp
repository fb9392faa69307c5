#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "storage/file.hpp"

namespace slpack::storage {

/// Throws an Error that reads "NAME: cannot ACTION: CAUSE", with the cause that `error_number` stands for and
/// the limit behind it, if there is one. For EPIPE it is a ClosedPipe.
[[noreturn]] void throw_system_error(const std::string& name, std::string_view action, int error_number);

/// Whether syncfs(2) is known to reach the disk and to report failed writes, on the file system of an open
/// file. FUSE ignores it, and Linux before 5.8 reports nothing.
[[nodiscard]] bool honours_syncfs(int descriptor);

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  static constexpr mode_t kModeBeforeUmask = 0666;

  /// As open(2), through interruptions. After a failure the result is not open, and errno says why.
  static Descriptor open(const std::string& path, int flags, mode_t mode = kModeBeforeUmask);
  /// As `open`, for a new file in `folder` that has no name. Not every file system has such files.
  static Descriptor open_nameless(const std::string& folder, mode_t mode = kModeBeforeUmask);
  /// A second descriptor for one that the process was started with.
  static Descriptor duplicate(int number, const std::string& name);

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }
  /// A path that leads to the file, even to a nameless one.
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(number_); }

 private:
  int number_;
};

/// A file behind a descriptor. It is a NewFile that has its name already, so commit only syncs.
class PosixFile : public NewFile {
 public:
  /// A stream has no size and no offsets. Even a regular file is one if others have moved its position.
  enum class Access { kRandom, kStream };

  PosixFile(Descriptor descriptor, std::string name, Access access)
      : descriptor_(std::move(descriptor)), name_(std::move(name)), access_(access) {}

  [[nodiscard]] const std::string& name() const override { return name_; }
  [[nodiscard]] std::optional<std::uint64_t> size() override;
  std::size_t read(MutableBytes into) override;
  void write(Bytes bytes) override;
  void read_at(FileOffset at, MutableBytes into) override;
  void write_at(FileOffset at, Bytes bytes) override;
  void truncate(std::uint64_t size) override;
  void sync() override;
  void commit(bool durable) override;
  [[nodiscard]] std::optional<FileFacts> facts() override;
  [[nodiscard]] Narrowing narrow_to(Readership readers) override;

 protected:
  [[nodiscard]] int descriptor() const { return descriptor_.number(); }
  [[nodiscard]] std::string descriptor_path() const { return descriptor_.path(); }

 private:
  /// Follows a failed call: returns once it is worth repeating, or throws.
  void await_retry(short event, std::string_view action) const;
  void require_offsets() const;

  Descriptor descriptor_;
  std::string name_;
  Access access_;
  /// A terminal reports its end only once, and would block the next read.
  bool stream_ended_ = false;
};

}  // namespace slpack::storage
