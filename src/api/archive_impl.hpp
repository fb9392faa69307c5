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

  [[nodiscard]] query::OpenArchive& archive() const { return *archive_; }

  template <typename Work>
  auto guard(const Work& work) const {
    return archive_->container().guard(work);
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

  template <typename Work>
  auto with_cursor(const Work& work) {
    return file.guard([&] { return work(*file.archive().borrow()); });
  }

  /// For work that plans on all of the free budget.
  template <typename Work>
  auto in_turn(const Work& work) {
    const std::lock_guard lock(turn);
    context.check_scratch();
    return file.guard(work);
  }

  const std::string path;
  api::Context context;
  api::ArchiveFile file;
  std::recursive_mutex turn;
};

}  // namespace slpack
