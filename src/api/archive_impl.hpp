#pragma once

#include <memory>

#include "api/context.hpp"
#include "query/open_archive.hpp"
#include "slpack/archive.hpp"
#include "slpack/error.hpp"

namespace slpack {

namespace api {

/// An archive's file, open for reading at any place. A pipe is copied to scratch first.
class ArchiveFile {
 public:
  ArchiveFile(Context& context, const std::string& path);

  [[nodiscard]] query::OpenArchive& archive() { return *archive_; }

  /// Runs `work`, and reports the damage that it meets as this archive's.
  template <typename Work>
  auto guard(const Work& work) const {
    try {
      return work();
    } catch (const Malformed& fault) {
      throw DamagedArchive(archive_->name(), fault.what());
    }
  }

 private:
  std::unique_ptr<storage::File> file_;
  std::unique_ptr<query::OpenArchive> archive_;
};

}  // namespace api

class Archive::Impl {
 public:
  Impl(std::string archive_path, const Options& options)
      : path(std::move(archive_path)), context(options), file(context, path) {}

  const std::string path;
  api::Context context;
  api::ArchiveFile file;
};

}  // namespace slpack
