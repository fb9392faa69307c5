#include "storage/scratch.hpp"

#include "slpack/error.hpp"

namespace slpack::storage {

void check_scratch_folder(FileSystem& files, const std::string& folder, bool direct) {
  const FileKind kind = files.status(folder).kind;
  if (kind == FileKind::kMissing) {
    throw Error(folder, "the scratch folder does not exist; make it, or pick another with --tmp");
  }
  if (kind != FileKind::kFolder) {
    throw Error(folder, "the scratch folder is not a folder; pick another with --tmp");
  }
  const std::unique_ptr<File> trial = files.create_scratch(folder, direct);
}

}  // namespace slpack::storage
