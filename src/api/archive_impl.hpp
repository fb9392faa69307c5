#pragma once

#include "archive/read/archive_file.hpp"
#include "archive/read/name_lookup.hpp"
#include "archive/read/records.hpp"
#include "archive/serve/file_server.hpp"
#include "slpack/archive.hpp"

namespace slpack {

class Archive::Impl {
 public:
  Impl(std::string archive_path, const Options& options)
      : path(std::move(archive_path)), operation(options), file(operation, path), server(file.archive()) {
    operation.guard().stop_remembering();
  }

  template <typename Work>
  auto with_cursor(const Work& work) {
    return file.guard([&] { return work(*file.archive().borrow()); });
  }

  /// For work that plans on all of the free budget.
  template <typename Work>
  auto in_turn(const Work& work) {
    const archive::OpenArchive::BudgetTurn turn(file.archive());
    operation.workspace().check_scratch();
    return file.guard([&] { return work(operation, file.archive()); });
  }

  [[nodiscard]] archive::NameLookup& names() const { return file.archive().names(); }
  /// By name, or else by file name. An empty name stands for the only sample.
  std::optional<archive::PlacedSample> look_up_sample(archive::Cursor& cursor, std::string_view name) const;
  /// As look_up_sample, but throws NotFound.
  archive::PlacedSample find_sample(archive::Cursor& cursor, std::string_view name) const;
  /// Finds records in the sample with this name, or in all of them for an empty name.
  archive::RecordFinder records_of(archive::Cursor& cursor, std::string_view sample) const;
  /// Throws NotFound for a sample of another archive.
  archive::PlacedSample place(archive::Cursor& cursor, const Sample& sample) const;

  const std::string path;
  Operation operation;
  archive::ArchiveFile file;
  archive::FileServer server;
};

}  // namespace slpack
