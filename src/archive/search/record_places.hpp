#pragma once

#include <compare>
#include <functional>

#include "archive/regions/regions.hpp"
#include "archive/search/codes.hpp"

namespace slpack::search {

/// Where a record, or a sample of bytes, lies: among the residues of nucleotides, or in the byte text. They
/// compare in archive order.
struct RecordPlace {
  std::uint64_t sample = 0;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  symbols::Alphabet alphabet = symbols::Alphabet::kBases;
  bool is_fasta = false;

  friend auto operator<=>(const RecordPlace&, const RecordPlace&) = default;
};

RecordPlace place_of(const Record& record, std::uint64_t sample);

/// Finds the records that hold letters, and is quick for neighbouring ones. For one thread.
class RecordLocator {
 public:
  explicit RecordLocator(archive::Cursor& cursor) : cursor_(cursor) {}

  /// Moves to the record that holds `at`. False if none does.
  bool move_to(symbols::Alphabet alphabet, std::uint64_t at);
  [[nodiscard]] const Record& record() const { return record_; }
  [[nodiscard]] const RecordPlace& place() const { return place_; }

 private:
  archive::Cursor& cursor_;
  Record record_;
  RecordPlace place_;
};

/// Gives the letters [begin, end) of a record in parts. Outside the record, it goes on round as on a circle.
void read_round(archive::LetterReader& reader, const RecordPlace& place, std::int64_t begin, std::int64_t end,
                bool reverse_complement, const std::function<void(std::string_view)>& write);
/// Replaces `codes` by those of the same letters, for a search that is ambiguous or not.
void read_codes(archive::LetterReader& reader, const RecordPlace& place, std::int64_t begin, std::int64_t end,
                bool is_ambiguous, Codes& codes);

}  // namespace slpack::search
