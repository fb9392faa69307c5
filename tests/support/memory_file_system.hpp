#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "slpack/error.hpp"
#include "storage/file.hpp"

namespace slpack::test {

/// A file in a string. It cannot grow past kCapacity, as on a small disk.
class MemoryFile final : public storage::NewFile {
 public:
  static constexpr std::uint64_t kCapacity = 32 * kMiB;

  explicit MemoryFile(std::shared_ptr<std::string> bytes, std::string name = "memory")
      : bytes_(std::move(bytes)), name_(std::move(name)) {}

  [[nodiscard]] const std::string& name() const override { return name_; }
  std::optional<std::uint64_t> size() override { return bytes_->size(); }
  std::size_t read(MutableBytes into) override {
    const MutableBytes part = into.first(std::min(into.size(), bytes_->size() - next_.value));
    read_at(next_, part);
    next_ += part.size();
    return part.size();
  }
  void write(Bytes bytes) override {
    write_at(next_, bytes);
    next_ += bytes.size();
  }
  void read_at(FileOffset at, MutableBytes into) override {
    const std::lock_guard lock(mutex_);
    if (at.value > bytes_->size() || into.size() > bytes_->size() - at.value)
      throw Error(name_, "ends early");
    bytes_->copy(reinterpret_cast<char*>(into.data()), into.size(), at.value);
  }
  void write_at(FileOffset at, Bytes bytes) override {
    const std::lock_guard lock(mutex_);
    truncate(std::max(bytes_->size(), at.value + bytes.size()));
    bytes_->replace(at.value, bytes.size(), text_of(bytes));
  }
  void truncate(std::uint64_t size) override {
    if (size > kCapacity) throw Error(name_, "the disk is full");
    bytes_->resize(size);
  }
  void sync() override {}
  void commit(bool /*durable*/) override {}

 private:
  std::shared_ptr<std::string> bytes_;
  std::string name_;
  FileOffset next_;
  std::mutex mutex_;
};

/// Files without a disk, for tests that open many thousands. A new file has its name from the start, and
/// every path that ends in a slash is a folder.
class MemoryFileSystem : public storage::FileSystem {
 public:
  /// The bytes of a file, which is made if it is missing.
  std::string& operator[](const std::string& path) { return *bytes_at(path); }

  storage::FileStatus status(const std::string& path) override {
    if (path.ends_with('/')) return {.kind = storage::FileKind::kFolder};
    const auto found = files_.find(path);
    if (found == files_.end()) return {};
    return {.kind = storage::FileKind::kRegular,
            .size = found->second->size(),
            .inode = reinterpret_cast<std::uintptr_t>(found->second.get())};
  }
  std::unique_ptr<storage::File> open(const std::string& path) override {
    return std::make_unique<MemoryFile>(files_.at(path), path);
  }
  std::unique_ptr<storage::File> open_exclusive(const std::string& path) override { return open(path); }
  std::unique_ptr<storage::NewFile> create(const std::string& path, bool /*overwrite*/) override {
    files_.erase(path);
    return std::make_unique<MemoryFile>(bytes_at(path), path);
  }
  std::unique_ptr<storage::File> create_scratch(const std::string& /*folder*/, bool /*direct*/) override {
    return std::make_unique<MemoryFile>(std::make_shared<std::string>(), "scratch");
  }
  void list_folder(const std::string& path, const std::function<void(std::string_view)>& visit) override {
    for (const auto& file : files_) {
      if (file.first.starts_with(path)) visit(file.first.substr(path.size()));
    }
  }
  void make_folder(const std::string& /*path*/) override {}
  void sync_folder(const std::string& /*folder*/) override {}

 private:
  std::shared_ptr<std::string> bytes_at(const std::string& path) {
    return files_.try_emplace(path, std::make_shared<std::string>()).first->second;
  }

  std::map<std::string, std::shared_ptr<std::string>> files_;
};

}  // namespace slpack::test
