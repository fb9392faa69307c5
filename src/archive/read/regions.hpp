#pragma once

#include <functional>

#include "archive/read/records.hpp"
#include "archive/read/region_syntax.hpp"

namespace slpack::archive {

/// An interval of a record, clipped to it.
Region region_of(Record record, Interval interval);

/// NAME, NAME:RANGE or {NAME}:RANGE. Throws NotFound for an unknown name or a bad range.
Region find_region(RecordFinder& records, std::string_view text);

/// Reads letters by their place among all the residues, or bytes by theirs in the byte text.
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

  Cursor& cursor_;
  symbols::PackedBuffer packed_;
  ByteVector letters_;
};

}  // namespace slpack::archive
