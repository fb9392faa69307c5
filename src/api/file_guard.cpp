#include "slpack/file_guard.hpp"

#include "runtime/guarded_files.hpp"
#include "slpack/error.hpp"

namespace slpack {

FileGuard::FileGuard(std::function<void(const std::string&)> warning) {
  storage::FileSystem& system = storage::real_file_system();
  if (dynamic_cast<GuardedFiles*>(&system) != nullptr)
    throw Error("there may be only one FileGuard at a time");
  files_ = std::make_unique<GuardedFiles>(system, std::move(warning));
  storage::wrap_real_file_system(files_.get());
}

FileGuard::~FileGuard() { storage::wrap_real_file_system(nullptr); }

void FileGuard::ignore_permissions_so_far() { files_->ignore_readers_so_far(); }

}  // namespace slpack
