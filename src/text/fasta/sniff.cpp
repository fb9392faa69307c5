#include "text/fasta/sniff.hpp"

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "text/fasta/characters.hpp"
#include "text/symbols/letters.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::fasta {
namespace {

/// About a third of a protein is letters that no nucleotide code uses, and more of prose.
constexpr std::size_t kNucleotidesPerForeignByte = 10;

/// Gaps and masks are neutral, because an alignment of proteins has as many of them as one of genomes.
enum class Evidence : std::uint8_t { kForeign, kNucleotide, kNeutral };

constexpr std::array<Evidence, 256> kEvidence = [] {
  std::array<Evidence, 256> table{};
  for (const char letter : std::string_view("ACGTUNRYSWKMBDHVacgtunryswkmbdhv")) {
    table[letter] = Evidence::kNucleotide;
  }
  for (const char letter : std::string_view("-.*~?Xx \t")) table[letter] = Evidence::kNeutral;
  return table;
}();

struct Census {
  std::size_t headers = 0;
  /// Headers that start as a quotation in a mail does.
  std::size_t quotations = 0;
  std::size_t nucleotides = 0;
  std::size_t foreign = 0;
};

void count_text(Bytes line, Census& census) {
  // NCBI joins the titles of equal sequences with Control-A.
  census.foreign +=
      std::ranges::count_if(line, [](std::uint8_t byte) { return byte < ' ' && byte != '\t' && byte != 1; });
  if (line.front() != kHeaderMark) return;
  ++census.headers;
  if (text_of(line).starts_with("> ") || text_of(line).starts_with(">>")) ++census.quotations;
}

void count_sequence(Bytes line, symbols::PackedBuffer& scratch, Census& census) {
  // ColumnCoding is the quickest way to pass over plain bases, which most lines consist of.
  const std::size_t bases =
      symbols::pack_letters(line, {.lower_case = is_lower_case(line.front())}, scratch.data(), 0);
  census.nucleotides += bases;
  for (const std::uint8_t byte : line.subspan(bases)) {
    census.nucleotides += kEvidence[byte] == Evidence::kNucleotide ? 1 : 0;
    census.foreign += kEvidence[byte] == Evidence::kForeign ? 1 : 0;
  }
}

bool is_blank(Bytes line) {
  return std::ranges::all_of(line, [](std::uint8_t byte) { return byte == ' ' || byte == '\t'; });
}

/// The low bytes of the code units, with a placeholder for all that are not ASCII. Drops byte order marks.
std::vector<std::uint8_t> narrowed(Bytes utf16, bool big_endian) {
  constexpr unsigned kMark = 0xFEFF;
  std::vector<std::uint8_t> text;
  for (std::size_t at = 0; at + 1 < utf16.size(); at += 2) {
    const unsigned unit = big_endian ? utf16[at] * 256U + utf16[at + 1] : utf16[at + 1] * 256U + utf16[at];
    if (unit != kMark) text.push_back(static_cast<std::uint8_t>(std::min(unit, 0x80U)));
  }
  return text;
}

}  // namespace

bool looks_like_nucleotide_fasta(Bytes head) {
  symbols::PackedBuffer scratch(symbols::packed_size(symbols::Alphabet::kBases, head.size()));
  Census census;
  bool has_preamble = false;
  while (!head.empty()) {
    Bytes line = head.first(find_line_break(head));
    head = head.subspan(std::min(line.size() + 1, head.size()));
    if (text_of(line).starts_with(kByteOrderMark)) line = line.subspan(kByteOrderMark.size());
    if (is_blank(line)) continue;
    if (is_mark(line.front())) {
      count_text(line, census);
    } else if (census.headers == 0) {
      if (line.front() != kPreambleMark) return false;
      has_preamble = true;
    } else {
      count_sequence(line, scratch, census);
    }
  }
  if (has_preamble && census.nucleotides == 0) return false;
  if (census.nucleotides == 0 && 2 * census.quotations > census.headers) return false;
  return census.foreign * kNucleotidesPerForeignByte <= census.nucleotides;
}

bool looks_like_utf16_fasta(Bytes head) {
  return std::ranges::any_of(std::array{false, true}, [&](bool big_endian) {
    const std::vector<std::uint8_t> text = narrowed(head, big_endian);
    return std::ranges::find(text, kHeaderMark) != text.end() && looks_like_nucleotide_fasta(text);
  });
}

}  // namespace slpack::fasta
