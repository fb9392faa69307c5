#include "archive/lookup/archive_file.hpp"

namespace slpack::archive {

std::unique_ptr<storage::File> seekable(Operation& operation, std::unique_ptr<storage::File> file) {
  if (file->size()) return file;
  auto copy = operation.workspace().create_scratch();
  ByteVector buffer(256 * kKiB);
  FileOffset end;
  while (const std::size_t count = file->read(buffer)) {
    copy->write_at(end, Bytes(buffer).first(count));
    end += count;
  }
  return copy;
}

ArchiveFile::ArchiveFile(Operation& operation, const std::string& path)
    : file_(operation.files().open(path)) {
  const std::string name = file_->name();
  file_ = seekable(operation, std::move(file_));
  archive_ = std::make_unique<OpenArchive>(*file_, name, operation.workspace(), operation.threads());
}

}  // namespace slpack::archive
