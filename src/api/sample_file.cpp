#include "slpack/sample_file.hpp"

#include "api/archive_impl.hpp"
#include "archive/serve/dict.hpp"
#include "archive/serve/fai.hpp"
#include "storage/paged_array.hpp"

namespace slpack {

class SampleFile::Source {
 public:
  std::uint64_t size = 0;
  /// Gets only ranges inside the file, and no empty one.
  std::function<void(std::uint64_t offset, std::span<char> out)> read;
};

namespace {

/// An index is written once. All but its first few lines go to a paged array.
class SpooledFai {
 public:
  /// `owner` keeps the workspace alive.
  SpooledFai(std::shared_ptr<void> owner, storage::Workspace& workspace)
      : owner_(std::move(owner)), workspace_(workspace) {}

  [[nodiscard]] std::uint64_t size() const { return head_.size() + (rest_ ? rest_->size() : 0); }

  void add(std::string_view line) {
    if (!rest_ && head_.size() + line.size() > kLongestHead) rest_.emplace(workspace_);
    if (rest_) return rest_->append(line);
    head_ += line;
  }

  void read(std::uint64_t offset, std::span<char> out) {
    const std::size_t done = offset < head_.size() ? head_.copy(out.data(), out.size(), offset) : 0;
    const std::lock_guard lock(mutex_);
    if (rest_ && done < out.size()) rest_->read(offset + done - head_.size(), out.subspan(done));
  }

 private:
  static constexpr std::size_t kLongestHead = 4 * kKiB;

  std::shared_ptr<void> owner_;
  storage::Workspace& workspace_;
  std::string head_;
  std::mutex mutex_;
  std::optional<storage::PagedArray<char>> rest_;
};

}  // namespace

SampleFile::SampleFile(std::shared_ptr<Source> source) : source_(std::move(source)) {}

std::uint64_t SampleFile::size() const { return source_->size; }

std::size_t SampleFile::read(std::uint64_t offset, std::span<char> out) const {
  const std::size_t count = std::min(out.size(), size() - std::min(offset, size()));
  if (count != 0) source_->read(offset, out.first(count));
  return count;
}

SampleFile Archive::open_sample(const Sample& sample) const {
  const archive::PlacedSample placed =
      impl_->with_cursor([&](archive::Cursor& cursor) { return impl_->place(cursor, sample); });
  const FileOffset start{placed.before[archive::SampleExtent::kBytes]};
  const auto read = [impl = impl_, start](std::uint64_t offset, std::span<char> out) {
    impl->with_cursor([&](archive::Cursor& cursor) {
      impl->server.read(cursor, start + offset, {reinterpret_cast<std::uint8_t*>(out.data()), out.size()});
    });
  };
  return SampleFile(std::make_shared<SampleFile::Source>(SampleFile::Source{placed.bytes, read}));
}

SampleFile Archive::open_fai(const Sample& sample) const {
  const auto fai = impl_->with_cursor([&](archive::Cursor& cursor) {
    auto spool = std::make_shared<SpooledFai>(impl_, impl_->operation.workspace());
    archive::write_fai(cursor, impl_->place(cursor, sample),
                       [&](std::string_view line) { spool->add(line); });
    return spool;
  });
  const auto read = [fai](std::uint64_t offset, std::span<char> out) { fai->read(offset, out); };
  return SampleFile(std::make_shared<SampleFile::Source>(SampleFile::Source{fai->size(), read}));
}

void Archive::write_dict(const Sample& sample, std::string_view uri,
                         const std::function<void(std::string_view)>& write) const {
  impl_->with_cursor([&](archive::Cursor& cursor) {
    archive::write_dict(impl_->server, cursor, impl_->place(cursor, sample), uri, write);
  });
}

}  // namespace slpack
