#include "archive/read/archive_file.hpp"

namespace slpack::api {

ArchiveFile::ArchiveFile(Context& context, const std::string& path) : file_(context.files().open(path)) {
  const std::string name = file_->name();
  if (!file_->size()) {
    auto copy = context.files().create_scratch(context.workspace().scratch_folder, false);
    ByteVector buffer(256 * kKiB);
    FileOffset end;
    while (const std::size_t count = file_->read(buffer)) {
      copy->write_at(end, Bytes(buffer).first(count));
      end += count;
    }
    file_ = std::move(copy);
  }
  archive_ = std::make_unique<query::OpenArchive>(*file_, name, context.workspace(), context.threads(),
                                                  context.budget().total());
}

}  // namespace slpack::api
