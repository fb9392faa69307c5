#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "slpack/error.hpp"
#include "storage/file.hpp"

namespace slpack::test {

/// Passes everything to another file system, counts the operations, and fails the one that a test picks.
/// It must outlive its files.
class FaultyFileSystem final : public storage::FileSystem {
 public:
  /// kOpen covers creating files and folders too; kWrite covers truncate. A batch of parts is one operation.
  enum class Operation { kOpen, kRead, kWrite, kSync, kCommit };

  explicit FaultyFileSystem(storage::FileSystem& inner = storage::real_file_system()) : inner_(inner) {}

  /// Makes the `nth` such operation from now, counted from 1, throw an Error that says "injected fault".
  void fail(Operation operation, std::uint64_t nth) { tally(operation).fails_at = count(operation) + nth; }
  [[nodiscard]] std::uint64_t count(Operation operation) { return tally(operation).seen; }
  [[nodiscard]] bool has_failed() const { return has_failed_; }

  /// Cleared by tests that write thousands of files, which need not reach the disk.
  bool syncs = true;
  std::atomic<std::uint64_t> buffered_scratch_files = 0;
  /// Called before every operation, if set.
  std::function<void(Operation)> before_each;

  storage::FileStatus status(const std::string& path) override { return inner_.status(path); }
  std::unique_ptr<storage::File> open(const std::string& path) override {
    step(Operation::kOpen, path);
    return std::make_unique<FaultyFile>(*this, inner_.open(path));
  }
  std::unique_ptr<storage::File> open_exclusive(const std::string& path) override {
    step(Operation::kOpen, path);
    return std::make_unique<FaultyFile>(*this, inner_.open_exclusive(path));
  }
  std::unique_ptr<storage::NewFile> create(const std::string& path, bool overwrite) override {
    step(Operation::kOpen, path);
    return std::make_unique<FaultyFile>(*this, inner_.create(path, overwrite));
  }
  std::unique_ptr<storage::File> create_scratch(const std::string& folder, bool direct) override {
    step(Operation::kOpen, folder);
    if (!direct) ++buffered_scratch_files;
    return std::make_unique<FaultyFile>(*this, inner_.create_scratch(folder, direct));
  }
  void list_folder(const std::string& path, const std::function<void(std::string_view)>& visit) override {
    step(Operation::kOpen, path);
    inner_.list_folder(path, visit);
  }
  void make_folder(const std::string& path) override {
    step(Operation::kOpen, path);
    inner_.make_folder(path);
  }
  void sync_folder(const std::string& folder) override {
    step(Operation::kSync, folder);
    inner_.sync_folder(folder);
  }

 private:
  struct Tally {
    std::atomic<std::uint64_t> seen = 0;
    std::atomic<std::uint64_t> fails_at = 0;
  };

  class FaultyFile final : public storage::NewFile {
   public:
    FaultyFile(FaultyFileSystem& owner, std::unique_ptr<File> file) : owner_(owner), file_(std::move(file)) {}

    [[nodiscard]] const std::string& name() const override { return file_->name(); }
    std::optional<std::uint64_t> size() override { return file_->size(); }
    std::size_t read(MutableBytes into) override { return after(Operation::kRead).read(into); }
    void write(Bytes bytes) override { after(Operation::kWrite).write(bytes); }
    void read_at(FileOffset at, MutableBytes into) override { after(Operation::kRead).read_at(at, into); }
    void write_at(FileOffset at, Bytes bytes) override { after(Operation::kWrite).write_at(at, bytes); }
    void read_parts(std::span<const storage::FilePart> parts) override {
      after(Operation::kRead).read_parts(parts);
    }
    void write_parts(std::span<const storage::FilePart> parts) override {
      after(Operation::kWrite).write_parts(parts);
    }
    void truncate(std::uint64_t size) override { after(Operation::kWrite).truncate(size); }
    void sync() override { after(Operation::kSync).sync(); }
    std::optional<storage::FileFacts> facts() override { return file_->facts(); }
    storage::Narrowing narrow_to(storage::Readership readers) override { return file_->narrow_to(readers); }
    void commit(bool durable) override {
      dynamic_cast<NewFile&>(after(Operation::kCommit)).commit(durable && owner_.syncs);
    }

   private:
    File& after(Operation operation) {
      owner_.step(operation, name());
      return *file_;
    }

    FaultyFileSystem& owner_;
    std::unique_ptr<File> file_;
  };

  Tally& tally(Operation operation) { return tallies_.at(static_cast<std::size_t>(operation)); }

  void step(Operation operation, const std::string& name) {
    if (before_each) before_each(operation);
    if (++tally(operation).seen != tally(operation).fails_at) return;
    has_failed_ = true;
    throw Error(name, "injected fault");
  }

  storage::FileSystem& inner_;
  std::array<Tally, static_cast<std::size_t>(Operation::kCommit) + 1> tallies_;
  std::atomic<bool> has_failed_ = false;
};

/// Calls `trial` with a file system that fails the first call of one kind, then with one that fails the
/// second, and so on until the trial no longer gets that far; and likewise for each other kind. Returns the
/// faults.
inline int fail_each_call(storage::FileSystem& inner, const std::function<void(FaultyFileSystem&)>& trial) {
  using enum FaultyFileSystem::Operation;
  int faults = 0;
  for (const auto operation : {kOpen, kRead, kWrite, kSync, kCommit}) {
    for (std::uint64_t nth = 1;; ++nth, ++faults) {
      FaultyFileSystem faulty(inner);
      faulty.syncs = false;
      faulty.fail(operation, nth);
      trial(faulty);
      if (!faulty.has_failed()) break;
    }
  }
  return faults;
}

}  // namespace slpack::test
