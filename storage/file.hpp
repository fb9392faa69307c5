#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "storage/readership.hpp"
#include "util/units.hpp"

namespace slpack::storage {

/// Equal for all names and descriptors of one file.
struct FileId {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;

  friend bool operator==(const FileId&, const FileId&) = default;
};

struct FileFacts {
  FileId id;
  Readership readers;
};

/// Some bytes of a file, and their place in memory.
struct FilePart {
  FileOffset at;
  MutableBytes bytes;
};

/// An open file, closed on destruction. Every failure throws an Error that names it.
/// read_at and write_at may run on many threads at once.
class File {
 public:
  virtual ~File() = default;

  /// The name to use in messages.
  [[nodiscard]] virtual const std::string& name() const = 0;
  /// Nothing for a pipe or a terminal, which allow only read and write.
  [[nodiscard]] virtual std::optional<std::uint64_t> size() = 0;

  /// Reads on from the last read. Fills `into` unless the file ends, and returns the count.
  virtual std::size_t read(MutableBytes into) = 0;
  /// Writes all of `bytes` after the last write, waiting for a slow reader.
  virtual void write(Bytes bytes) = 0;
  /// Fills `into`. Meeting the end of the file is an error.
  virtual void read_at(FileOffset at, MutableBytes into) = 0;
  virtual void write_at(FileOffset at, Bytes bytes) = 0;
  /// The same for many parts, in the order of their offsets. A scratch file joins neighbours, and lets the
  /// reads wait for the disk together.
  virtual void read_parts(std::span<const FilePart> parts) {
    for (const FilePart& part : parts) read_at(part.at, part.bytes);
  }
  virtual void write_parts(std::span<const FilePart> parts) {
    for (const FilePart& part : parts) write_at(part.at, part.bytes);
  }
  virtual void truncate(std::uint64_t size) = 0;
  virtual void sync() = 0;
  /// Asks the system to forget the pages of a scratch file, so that a benchmark meets the disk.
  virtual void drop_cache() {}

  /// Nothing for a pipe or a terminal, which keep no data.
  [[nodiscard]] virtual std::optional<FileFacts> facts() { return std::nullopt; }
  /// Closes the file to all but `readers`. A stream is left as whoever opened it made it.
  [[nodiscard]] virtual Narrowing narrow_to(Readership /*readers*/) { return Narrowing::kNotNeeded; }

  /// For a file from open_exclusive. Until keep_on_signal, a signal that ends the process first cuts the file
  /// to `size` and then writes `head` at its start, provided that it still starts with `own_head`.
  virtual void undo_on_signal(std::uint64_t /*size*/, Bytes /*own_head*/, Bytes /*head*/) {}
  virtual void keep_on_signal() {}
};

/// A file under construction. It takes its name on commit; destroyed before that, it leaves nothing behind.
class NewFile : public File {
 public:
  /// Gives the file its name in one step. With `durable`, its bytes reach the disk first, and its name after.
  /// Without, a FileSystem::sync_folder before and another after do the same for many files.
  virtual void commit(bool durable) = 0;
};

enum class FileKind { kMissing, kRegular, kFolder, kOther };

struct FileStatus {
  FileKind kind = FileKind::kMissing;
  std::uint64_t size = 0;
  std::int64_t modified_ns = 0;
  /// Equal for two names of one file.
  std::uint64_t device = 0;
  std::uint64_t inode = 0;

  friend bool operator==(const FileStatus&, const FileStatus&) = default;
};

/// The one way to files, so that a test can make any access fail. Safe to share between threads.
class FileSystem {
 public:
  virtual ~FileSystem() = default;

  /// Follows links.
  [[nodiscard]] virtual FileStatus status(const std::string& path) = 0;
  /// Opens for reading; "-" is standard input.
  [[nodiscard]] virtual std::unique_ptr<File> open(const std::string& path) = 0;
  /// Opens for reading and writing, as the only writer. Throws if another writer holds the file.
  [[nodiscard]] virtual std::unique_ptr<File> open_exclusive(const std::string& path) = 0;
  /// Starts a file; "-" is standard output. Without `overwrite`, an existing file is an error, now or at
  /// commit. A device or a pipe is written to directly.
  [[nodiscard]] virtual std::unique_ptr<NewFile> create(const std::string& path, bool overwrite) = 0;
  /// A nameless scratch file in `folder`, for read_at and write_at. With `direct`, the operating system's
  /// cache is bypassed, and offsets, sizes and addresses must be multiples of 4096.
  [[nodiscard]] virtual std::unique_ptr<File> create_scratch(const std::string& folder, bool direct) = 0;
  /// Visits the name of each entry in a folder, in any order.
  virtual void list_folder(const std::string& path, const std::function<void(std::string_view)>& visit) = 0;
  /// Makes a folder and its parents, if they are missing.
  virtual void make_folder(const std::string& path) = 0;
  /// Makes durable the new files in `folder`, as NewFile::commit describes.
  virtual void sync_folder(const std::string& folder) = 0;
};

/// The operating system's files, or the wrapper that has been put around them.
FileSystem& real_file_system();

/// Makes real_file_system() return `wrapper`, or with null the system's own files again.
void wrap_real_file_system(FileSystem* wrapper);

}  // namespace slpack::storage
