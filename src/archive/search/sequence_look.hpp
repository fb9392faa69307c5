#pragma once

// Whether a cell of a table is a sequence. No other part of reading a table knows an alphabet.

#include <cstdint>
#include <string_view>

namespace slpack::search {

enum class SequenceLook : std::uint8_t {
  kNone,
  /// A sequence, or a word that happens to read as one, such as gyrA.
  kPossible,
  /// Meant as a sequence, though it may have a slip in it.
  kLikely,
};

/// Which short peptides a table may have. Any word reads as one, so capitals are taken as the sign of a
/// peptide wherever a table has them.
enum class Peptides : std::uint8_t { kNone, kInCapitals, kInAnyCase };

SequenceLook look_of(std::string_view letters, Peptides peptides);

/// Whether there is no letter in lower case.
bool is_in_capitals(std::string_view letters);

}  // namespace slpack::search
