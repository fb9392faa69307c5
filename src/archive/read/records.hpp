#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "archive/read/cursor.hpp"
#include "slpack/region.hpp"

namespace slpack::archive {

/// The record with this number, among all the samples'.
Record record_at(Cursor& cursor, std::uint64_t index);
/// The record that a residue belongs to, if any.
std::optional<Record> record_holding(Cursor& cursor, std::uint64_t residue);
/// A sample that is not FASTA, as one record of bytes.
Record as_record(Cursor& cursor, const PlacedSample& sample);

/// Finds records by name through the name index, and remembers the latest.
class RecordFinder {
 public:
  /// With a `sample`, only its records are found.
  RecordFinder(Cursor& cursor, const std::string& sample);

  /// `name` is that of a record, RECORD@SAMPLE, or that of a sample that is not FASTA. Of equal names in one
  /// sample the first counts; a name in several samples is an Error that lists them.
  std::optional<Record> find(std::string_view name);
  /// As `find`, but throws NotFound, with the nearest name.
  Record get(std::string_view name);

  /// The sample given to the constructor, if it is not FASTA.
  std::optional<Record> plain_sample();
  [[nodiscard]] const std::string& archive_name() const { return cursor_.pages.container().name(); }

 private:
  std::optional<Record> look_up(std::string_view name);
  std::optional<Record> find_among(std::string_view name, std::uint64_t first, std::uint64_t end);
  std::optional<Record> find_in(std::string_view name, const PlacedSample& sample);
  std::optional<PlacedSample> sample_named(std::string_view name);

  Cursor& cursor_;
  std::optional<PlacedSample> sample_;
  std::unordered_map<std::string, Record> known_;
  std::size_t known_bytes_ = 0;
};

}  // namespace slpack::archive
