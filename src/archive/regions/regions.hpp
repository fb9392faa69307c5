#pragma once

#include <functional>

#include "archive/lookup/records.hpp"
#include "archive/read/file_reader.hpp"
#include "archive/regions/region_syntax.hpp"

namespace slpack::archive {

/// An interval of a record, clipped to it. `circular` is as in RegionOptions, and the interval wraps
/// only with it.
Region region_of(Record record, Interval interval, bool circular = false);

/// The letters that were added on each side of a region.
struct Flanks {
  std::uint64_t before = 0;
  std::uint64_t after = 0;
};
/// Widens a region by up to `flank` letters on either side. One that lies outside its record stays empty.
Flanks add_flanks(Region& region, std::uint64_t flank);

/// The text of a region, taken apart.
struct RegionParts {
  /// Without braces.
  std::string name;
  /// What follows the name: a colon and a range, or nothing.
  std::string_view suffix;

  [[nodiscard]] std::string_view range() const { return suffix.substr(suffix.empty() ? 0 : 1); }
};

/// A name may have colons in it, so the parts depend on which names there are. Throws NotFound, about
/// `archive`, for text that can be read in two ways or in none.
RegionParts split_region(const std::string& archive, std::string_view text,
                         const std::function<bool(std::string_view)>& is_name);

/// Throws NotFound, about `archive`, for a bad range.
Region region_in(const std::string& archive, Record record, std::string_view range, bool circular);

/// NAME, NAME:RANGE or {NAME}:RANGE. Throws NotFound for an unknown name or a bad range.
Region find_region(RecordFinder& records, std::string_view text, bool circular = false);
/// The same for text that has been taken apart.
Region find_region(RecordFinder& records, std::string_view text, const RegionParts& parts, bool circular);

/// Why a record that is not of nucleotides cannot be read in reverse.
std::string lack_of_other_strand(const Record& record);

/// Reads letters by their place among all the residues of nucleotides, or in the byte text, or in the files.
class LetterReader {
 public:
  /// The most for one call.
  static constexpr std::uint64_t kMaxRead = 256 * kKiB;

  explicit LetterReader(Cursor& cursor) : cursor_(cursor) {}

  /// The view lasts until the next call.
  MutableBytes residues(std::uint64_t first, std::uint64_t count);

  /// Gives a region in parts. Its reverse complement keeps case, and complements IUPAC codes.
  void read(const Region& region, bool reverse_complement,
            const std::function<void(std::string_view)>& write);

 private:
  MutableBytes bytes(std::uint64_t first, std::uint64_t count);
  MutableBytes file_bytes(std::uint64_t first, std::uint64_t count);

  Cursor& cursor_;
  symbols::PackedBuffer packed_;
  ByteVector letters_;
  std::optional<FileReader> files_;
};

}  // namespace slpack::archive
