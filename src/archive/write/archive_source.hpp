#pragma once

#include <optional>

#include "archive/lookup/archive_file.hpp"
#include "archive/read/outline.hpp"
#include "archive/write/batch.hpp"
#include "archive/write/earlier_archive.hpp"
#include "archive/write/run_writer.hpp"
#include "storage/string_map.hpp"

namespace slpack::archive {

/// Feeds archives to the compressor, for a merge. Catalogue pages pass through unopened, since they do not
/// depend on where they lie. Long copies only shift. What is left is all that gets parsed again.
class ArchiveSource final : public BatchSource {
 public:
  /// The archives follow the one that `trailer` ends. `renamed` has new names for samples, by their file
  /// names.
  ArchiveSource(Operation& operation, std::span<const std::string> paths, const Trailer& trailer, bool best,
                storage::StringMap& renamed);

  /// Lets their runs be copies of that archive's.
  void take_up(PageReader& pages);

  bool fill(Batch& batch) override;

 private:
  /// All that belongs to the archive being read.
  struct Open {
    Open(Operation& operation, const std::string& path);

    ArchiveFile file;
    EarlierArchive text;
    std::optional<Outliner> outliner;
    symbols::Alphabet alphabet = symbols::Alphabet::kBases;
    /// How far each table of the catalogue has been passed on.
    std::array<std::uint64_t, kCatalogueTables.size()> passed{};
    /// The records whose starts each writer of runs has been told.
    std::array<std::uint64_t, kRunTables.size()> told{};
  };

  void open_next();
  bool fill_text(Batch& batch);
  bool fill_catalogue(Outbox& out);
  void pass_samples(const PageOf<SampleExtent>& page, Outbox& out);
  void pass_runs(std::size_t table, const PageOf<RunExtent>& page, Outbox& out);
  std::uint64_t& shift_of(symbols::Alphabet alphabet) { return shifts_[symbols::index_of(alphabet)]; }

  Operation& operation_;
  std::span<const std::string> paths_;
  storage::StringMap& renamed_;
  std::size_t opened_ = 0;
  std::optional<Open> open_;
  /// What the archives before the open one hold.
  std::array<std::uint64_t, 2> shifts_;
  std::uint64_t residues_;
  RunWriters runs_;
  bool finished_ = false;
};

}  // namespace slpack::archive
