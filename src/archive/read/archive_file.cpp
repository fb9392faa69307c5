#include "archive/read/archive_file.hpp"

namespace slpack::archive {

ArchiveFile::ArchiveFile(Operation& operation, const std::string& path)
    : file_(operation.files().open(path)) {
  const std::string name = file_->name();
  if (!file_->size()) {
    auto copy = operation.files().create_scratch(operation.workspace().scratch_folder, false);
    ByteVector buffer(256 * kKiB);
    FileOffset end;
    while (const std::size_t count = file_->read(buffer)) {
      copy->write_at(end, Bytes(buffer).first(count));
      end += count;
    }
    file_ = std::move(copy);
  }
  archive_ = std::make_unique<OpenArchive>(*file_, name, operation.workspace(), operation.threads(),
                                           operation.budget().total());
}

}  // namespace slpack::archive
