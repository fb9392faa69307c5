#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>

#include "archive/lookup/name_table.hpp"
#include "archive/read/cursor.hpp"
#include "slpack/error.hpp"
#include "slpack/region.hpp"

namespace slpack::archive {

/// A FASTA record, and where its sample lies.
struct PlacedRecord : Record {
  std::uint64_t sample_number = 0;
  /// The number after that of its sample's last record.
  std::uint64_t sample_end = 0;
};

/// A sample as bytes that are never empty, for keeping in scratch; and back.
ByteVector row_of(const PlacedSample& sample);
PlacedSample sample_from(std::string_view row);

/// Finds the samples and records of one archive by their exact names. The first look-ups scan the archive's
/// pages, and later ones go to a NameTable, which holds all that they return. Safe to share between threads,
/// each with its own cursor on that archive.
class NameLookup {
 public:
  NameLookup(const Container& container, storage::Workspace& workspace);

  std::optional<PlacedSample> sample_named(Cursor& cursor, std::string_view name);
  /// The first with this file name.
  std::optional<PlacedSample> sample_of_file(Cursor& cursor, std::string_view file_name);
  /// By name, or else by file name; or else by either, with its accents in Unicode's other form.
  std::optional<PlacedSample> look_up_sample(Cursor& cursor, std::string_view name);
  /// The same, but throws NotFound.
  PlacedSample find_sample(Cursor& cursor, std::string_view name);

  /// The first record among the numbers [first, end) that has `name` as the first word of its header, or as
  /// the whole of it.
  std::optional<PlacedRecord> first_record(Cursor& cursor, std::string_view name, std::uint64_t first = 0,
                                           std::uint64_t end = ~std::uint64_t{0});

  // These give the end of a message, such as "; did you mean NAME?", or nothing.

  /// For a sample that the archive lacks.
  std::string sample_hint(Cursor& cursor, std::string_view name);
  /// The sample that is nearest to `name`, within `edits`.
  std::string nearest_sample(Cursor& cursor, std::string_view name, std::size_t edits);
  /// Likewise among the records [first, end).
  std::string nearest_record(Cursor& cursor, std::string_view name, std::uint64_t first, std::uint64_t end);

  /// How many of `wanted` names an error may read in order to give advice. That is few once the errors so far
  /// have read many, so a long list of wrong names costs about as much as one of right ones.
  std::uint64_t allow_for_advice(std::uint64_t wanted);

 private:
  NameTable samples_;
  NameTable files_;
  NameTable composed_samples_;
  NameTable composed_files_;
  NameTable records_;
  NameTable headers_;
  std::atomic<std::uint64_t> read_for_advice_ = 0;
};

}  // namespace slpack::archive
