#include "measure/sweep_files.hpp"

#include <algorithm>
#include <atomic>

namespace slpack::measuring {
namespace {

/// Another way into a scratch file, which reads from its start, and may drop its cache every so often.
class ScratchView final : public storage::File {
 public:
  ScratchView(std::shared_ptr<File> file, bool drops_cache)
      : file_(std::move(file)), drops_cache_(drops_cache) {}

  [[nodiscard]] const std::string& name() const override { return file_->name(); }
  std::optional<std::uint64_t> size() override { return file_->size(); }
  std::size_t read(MutableBytes into) override {
    const MutableBytes part =
        into.first(std::min<std::uint64_t>(into.size(), size().value_or(0) - next_.value));
    read_at(next_, part);
    next_ += part.size();
    return part.size();
  }
  void write(Bytes bytes) override { accessed().write(bytes); }
  void read_at(FileOffset at, MutableBytes into) override { accessed().read_at(at, into); }
  void write_at(FileOffset at, Bytes bytes) override { accessed().write_at(at, bytes); }
  void read_parts(std::span<const storage::FilePart> parts) override { accessed().read_parts(parts); }
  void write_parts(std::span<const storage::FilePart> parts) override { accessed().write_parts(parts); }
  void truncate(std::uint64_t size) override { file_->truncate(size); }
  void sync() override { file_->sync(); }

 private:
  File& accessed() {
    constexpr std::uint64_t kBetweenDrops = 64;
    if (drops_cache_ && ++accesses_ % kBetweenDrops == 0) file_->drop_cache();
    return *file_;
  }

  std::shared_ptr<File> file_;
  bool drops_cache_;
  std::atomic<std::uint64_t> accesses_ = 0;
  FileOffset next_;
};

}  // namespace

storage::FileStatus SweepFiles::status(const std::string& path) {
  if (!simulated_ || path != kSimulated) return inner_.status(path);
  return {.kind = storage::FileKind::kRegular, .size = simulated_->size().value_or(0)};
}

std::unique_ptr<storage::File> SweepFiles::open(const std::string& path) {
  if (!simulated_ || path != kSimulated) return inner_.open(path);
  return std::make_unique<ScratchView>(simulated_, false);
}

std::unique_ptr<storage::File> SweepFiles::create_scratch(const std::string& folder, bool direct) {
  if (direct || !drops_cache_) return inner_.create_scratch(folder, direct);
  return std::make_unique<ScratchView>(inner_.create_scratch(folder, false), true);
}

}  // namespace slpack::measuring
