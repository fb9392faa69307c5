#include "archive/search/sequence_look.hpp"

#include <algorithm>
#include <bit>

#include "text/fasta/characters.hpp"
#include "util/ascii.hpp"
#include "util/iupac.hpp"

namespace slpack::search {
namespace {

// Hardly a word of ten letters is all IUPAC codes, or all amino acids. Of six, some are, but not in capitals
// or of bases alone.
constexpr std::size_t kLongCell = 10;
constexpr std::size_t kShortCell = 6;

/// Inosine is often set off by its case. The other letters have one case, unlike those of AccIII or Tunisia.
bool has_inosine(std::string_view letters) {
  std::string others(letters);
  std::erase_if(others, [](char code) { return ascii::upper(code) == 'I'; });
  return iupac::is_nucleotide(others) && (is_in_capitals(others) || others == ascii::lowered(others));
}

SequenceLook look_as_bases(std::string_view letters) {
  const std::size_t bases =
      std::ranges::count_if(letters, [](char code) { return std::has_single_bit(iupac::bases_of(code)); });
  if (letters.empty() || !iupac::is_nucleotide(letters)) {
    if (bases >= kLongCell && 3 * bases >= 2 * letters.size()) return SequenceLook::kLikely;
    if (letters.size() < kShortCell || !has_inosine(letters)) return SequenceLook::kNone;
    return letters.size() >= kLongCell ? SequenceLook::kLikely : SequenceLook::kPossible;
  }
  const bool is_likely =
      letters.size() >= kLongCell ||
      (letters.size() >= kShortCell && (is_in_capitals(letters) || bases == letters.size()));
  return is_likely ? SequenceLook::kLikely : SequenceLook::kPossible;
}

SequenceLook look_as_peptide(std::string_view letters, Peptides peptides) {
  if (peptides == Peptides::kNone || !fasta::is_peptide(letters)) return SequenceLook::kNone;
  const std::string lower_case = ascii::lowered(letters);
  const bool has_usual_letters = lower_case.find_first_of("bjouz") == std::string::npos;
  const bool is_capitals = is_in_capitals(letters);
  if (has_usual_letters && (is_capitals || letters == lower_case) &&
      letters.size() >= (is_capitals ? kShortCell : kLongCell)) {
    return SequenceLook::kLikely;
  }
  return is_capitals || peptides == Peptides::kInAnyCase ? SequenceLook::kPossible : SequenceLook::kNone;
}

}  // namespace

bool is_in_capitals(std::string_view letters) {
  return std::ranges::all_of(letters, [](char code) { return code == ascii::upper(code); });
}

SequenceLook look_of(std::string_view letters, Peptides peptides) {
  return std::max(look_as_bases(letters), look_as_peptide(letters, peptides));
}

}  // namespace slpack::search
