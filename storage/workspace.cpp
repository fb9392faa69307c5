#include "storage/workspace.hpp"

#include <cstring>
#include <numeric>

#include "slpack/error.hpp"
#include "storage/page_file.hpp"
#include "storage/scratch_file.hpp"

namespace slpack::storage {
namespace {

/// Any bytes of a PageFile. Writes take turns.
class PagedScratch final : public ScratchFile {
 public:
  explicit PagedScratch(Workspace& workspace)
      : ScratchFile(workspace.scratch_folder), pages_(workspace, {}) {}

  void read_at(FileOffset at, MutableBytes into) override {
    check_readable(at, into.size());
    while (!into.empty()) {
      const std::uint64_t page = at.value / kPageSize;
      Pin pin = pages_.find(page);
      if (!pin) {
        // A read that starts where the last one ended is likely to be followed by more.
        const std::uint64_t wanted = divide_up(at.value % kPageSize + into.size(), kPageSize);
        pages_.prefetch_run(page, page == last_page_read_ + 1 ? pages_.pages_in_read() : wanted);
        pin = pages_.fetch(page);
      }
      const std::uint64_t count = std::min(into.size(), kPageSize - at.value % kPageSize);
      std::memcpy(into.data(), pin.data() + at.value % kPageSize, count);
      into = into.subspan(count);
      at += count;
      last_page_read_ = page;
    }
  }

  void write_at(FileOffset at, Bytes bytes) override {
    const std::lock_guard lock(writing_);
    while (!bytes.empty()) {
      while (pages_.page_count() <= at.value / kPageSize) pages_.add();
      const Pin pin = pages_.fetch(at.value / kPageSize);
      const std::uint64_t count = std::min(bytes.size(), kPageSize - at.value % kPageSize);
      pin.mark_dirty();
      std::memcpy(pin.data() + at.value % kPageSize, bytes.data(), count);
      bytes = bytes.subspan(count);
      note_written(at += count);
    }
  }

 private:
  static constexpr std::uint64_t kPageSize = PageOptions().page_size;

  PageFile pages_;
  std::mutex writing_;
  std::atomic<std::uint64_t> last_page_read_ = 0;
};

}  // namespace

void Workspace::check_scratch() const {
  const FileKind kind = files.status(scratch_folder).kind;
  if (kind == FileKind::kMissing)
    throw Error(scratch_folder, "the scratch folder does not exist; make it, or pick another with --tmp");
  if (kind != FileKind::kFolder)
    throw Error(scratch_folder, "the scratch folder is not a folder; pick another with --tmp");
  const std::unique_ptr<File> trial = files.create_scratch(scratch_folder, cache.direct_io);
}

std::unique_ptr<File> Workspace::create_scratch() {
  if (cache.direct_io) return std::make_unique<PagedScratch>(*this);
  return files.create_scratch(scratch_folder, false);
}

}  // namespace slpack::storage
