#pragma once

#include <mutex>

#include "archive/lookup/archive_file.hpp"
#include "archive/lookup/name_lookup.hpp"
#include "archive/lookup/records.hpp"
#include "archive/serve/file_server.hpp"
#include "slpack/archive.hpp"
#include "util/nesting.hpp"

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

  /// For work that sizes its buffers by the free budget, so that a few such jobs at once would leave none for
  /// the next. One that is started from a visitor or a callback does not wait for its turn, since the job
  /// that has it may be waiting for that to return.
  template <typename Work>
  auto in_turn(const Work& work) {
    const bool is_nested = Nesting::find(Nesting::Within::kTurn) != nullptr ||
                           Nesting::find(Nesting::Within::kCallback) != nullptr;
    const auto lock = is_nested ? std::unique_lock(turn, std::try_to_lock) : std::unique_lock(turn);
    const Nesting mark(Nesting::Within::kTurn);
    file.archive().drop_idle();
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
  std::recursive_mutex turn;
};

}  // namespace slpack
