#pragma once

#include <memory>

#include "archive/read/archive_file.hpp"
#include "slpack/archive.hpp"
#include "slpack/error.hpp"

namespace slpack {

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
