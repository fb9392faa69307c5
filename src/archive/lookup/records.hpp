#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "archive/read/cursor.hpp"
#include "slpack/error.hpp"
#include "slpack/region.hpp"

namespace slpack::archive {

class NameLookup;

/// A region or a line that cannot be made sense of, though the archive is sound.
class BadRegion : public Error {
 public:
  using Error::Error;
};

/// The total of the layout that counts the residues of nucleotides, or the symbols of the byte text.
constexpr LayoutExtent letters_extent_of(symbols::Alphabet alphabet) {
  return alphabet == symbols::Alphabet::kBases ? LayoutExtent::kResidues : LayoutExtent::kByteSymbols;
}
/// The one that a record's offset counts.
LayoutExtent offset_extent_of(const Record& record);
/// The record with this number, among all the samples'.
Record record_at(Cursor& cursor, std::uint64_t index);
/// The record that a residue of nucleotides, or a symbol of the byte text, belongs to, if any; and the number
/// of its sample. For a plain byte it is the whole of the sample.
struct HeldBy {
  Record record;
  std::uint64_t sample = 0;
};
std::optional<HeldBy> record_holding(Cursor& cursor, symbols::Alphabet alphabet, std::uint64_t at);
/// A sample that is not nucleotide FASTA, as one record of bytes.
Record as_record(Cursor& cursor, const PlacedSample& sample);

/// A header, or a name that may be one, up to its first blank.
std::string_view first_word(std::string_view header);
/// No more of a header is read.
inline constexpr std::size_t kLongestHeader = kMiB;
/// The header of the record with this number, less its '>' and the blanks around it.
std::string header_at(Cursor& cursor, std::uint64_t index);

/// Tells which record a user's name means, and remembers the latest.
class RecordFinder {
 public:
  /// With a `sample`, only its records are found.
  RecordFinder(Cursor& cursor, NameLookup& names, std::optional<PlacedSample> sample);

  /// `name` is that of a record, RECORD@SAMPLE, or else that of a sample that is not nucleotide FASTA. Of
  /// equal names in one sample the first counts; a name in several samples is a BadRegion that lists them.
  std::optional<Record> find(std::string_view name);
  /// As `find`, but throws NotFound, with what may have been meant.
  Record get(std::string_view name);

  // These seven take no notice of the sample given to the constructor.

  /// The first record of `sample` with the name, or else `sample` itself if it has the name and is not
  /// nucleotide FASTA.
  std::optional<Record> find_in(std::string_view name, const PlacedSample& sample);
  /// For a name that gives its own sample: RECORD@SAMPLE, or that of a sample that is not nucleotide FASTA.
  std::optional<Record> find_qualified(std::string_view name);
  /// The first record of `sample` that answers to `name`, from the record with the number `first` on.
  std::optional<Record> find_from(std::string_view name, std::uint64_t first, const PlacedSample& sample);
  /// The number of the first sample after `sample` in which `find_in` may find the name; or of all samples.
  std::uint64_t next_sample_with(std::string_view name, const PlacedSample& sample);
  /// Whether anything in the archive answers to `name`.
  bool has(std::string_view name);
  /// Whether a FASTA entry does.
  bool has_entry(std::string_view name);
  bool is_in_several_samples(std::string_view name);

  std::optional<PlacedSample> sample_named(std::string_view name);
  /// The sample given to the constructor, as bytes, if it is not nucleotide FASTA.
  std::optional<Record> plain_sample();
  [[nodiscard]] const std::string& archive_name() const { return cursor_.pages.container().name(); }

 private:
  /// The result of `look_up`, which is called only if `key` is not remembered.
  template <typename LookUp>
  std::optional<Record> remembered(std::string key, const LookUp& look_up);
  std::optional<Record> find_in_any(std::string_view name);

  Cursor& cursor_;
  NameLookup& names_;
  std::optional<PlacedSample> sample_;
  std::unordered_map<std::string, Record> known_;
  std::size_t known_bytes_ = 0;
};

}  // namespace slpack::archive
