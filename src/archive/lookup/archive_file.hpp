#pragma once

#include <memory>
#include <string>

#include "archive/lookup/open_archive.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// The file itself, or for a pipe a copy of it in scratch.
std::unique_ptr<storage::File> seekable(Operation& operation, std::unique_ptr<storage::File> file);

/// An archive's file, open for reading at any place.
class ArchiveFile {
 public:
  ArchiveFile(Operation& operation, const std::string& path);

  [[nodiscard]] OpenArchive& archive() const { return *archive_; }

  template <typename Work>
  auto guard(const Work& work) const {
    return archive_->container().guard(work);
  }

 private:
  std::unique_ptr<storage::File> file_;
  std::unique_ptr<OpenArchive> archive_;
};

}  // namespace slpack::archive
