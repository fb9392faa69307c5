#include "text/fasta/sniff.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "text/fasta/characters.hpp"
#include "text/symbols/letters.hpp"
#include "text/symbols/packed.hpp"
#include "util/ascii.hpp"

namespace slpack::fasta {
namespace {

/// About a third of a protein is letters that no nucleotide code uses, and more of prose.
constexpr std::size_t kNucleotidesPerForeignByte = 10;
/// A sixth of prose and of code is blanks, digits and punctuation. Proteins have next to none.
constexpr std::size_t kLettersPerStrayByte = 50;
/// One letter in thirteen of English is J or O, which hardly any protein has.
constexpr std::size_t kLettersPerRareLetter = 30;
/// Lines that have this many letters on average, and no blanks, are not words.
constexpr std::size_t kLongerThanWords = 20;

constexpr std::string_view kPlainBases = "ACGTUN";
constexpr std::string_view kNucleotideCodes = "ACGTUNRYSWKMBDHV";
constexpr std::string_view kOnlyAminoAcids = "EFILPQ";
constexpr std::string_view kRareInProteins = "JO";
constexpr std::string_view kCapitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
/// These are no evidence, because an alignment of proteins has as many of them as one of genomes.
constexpr std::string_view kGapSigns = "-.*~?";

struct Census {
  std::size_t headers = 0;
  /// Headers that start as a quotation in a mail does.
  std::size_t quotations = 0;
  /// In headers and comments.
  std::size_t control_bytes = 0;
  bool has_preamble = false;

  // Of the sequence lines.
  std::size_t lines = 0;
  /// Those with a capital and then only lower case, as a word has.
  std::size_t capitalised = 0;
  /// Plain bases that start a line, and are not counted one by one.
  std::size_t leading_bases = 0;
  bool has_lower_case = false;
  /// The other bytes, in upper case, less the blanks around a line.
  std::array<std::size_t, 256> counts{};
  std::size_t counted = 0;

  [[nodiscard]] std::size_t count_of(std::string_view bytes) const {
    std::size_t count = 0;
    for (const std::uint8_t byte : bytes_of(bytes)) count += counts[byte];
    return count;
  }
  [[nodiscard]] std::size_t letters() const { return leading_bases + count_of(kCapitals); }
  [[nodiscard]] bool is_quoted() const { return 2 * quotations > headers; }
};

void count_text(Bytes line, Census& census) {
  // NCBI joins the titles of equal sequences with Control-A.
  census.control_bytes +=
      std::ranges::count_if(line, [](std::uint8_t byte) { return byte < ' ' && byte != '\t' && byte != 1; });
  if (line.front() != kHeaderMark) return;
  ++census.headers;
  if (text_of(line).starts_with("> ") || text_of(line).starts_with(">>")) ++census.quotations;
}

void count_sequence(Bytes line, symbols::PackedBuffer& scratch, Census& census) {
  line = bytes_of(ascii::trim(text_of(line)));
  const bool starts_low = is_lower_case(line.front());
  // Packing is the quickest way to pass over plain bases, which most lines consist of.
  const std::size_t bases = symbols::pack_letters(line, {.lower_case = starts_low}, scratch.data(), 0);
  std::size_t lower_case = starts_low ? bases : 0;
  for (const std::uint8_t byte : line.subspan(bases)) {
    ++census.counts[ascii::upper(byte)];
    lower_case += is_lower_case(byte) ? 1 : 0;
  }
  ++census.lines;
  census.leading_bases += bases;
  census.counted += line.size() - bases;
  census.has_lower_case = census.has_lower_case || lower_case != 0;
  const auto is_capital = [](std::uint8_t byte) { return byte != ascii::lower(byte); };
  if (!starts_low && lower_case != 0 && std::ranges::none_of(line.subspan(1), is_capital))
    ++census.capitalised;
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

/// Nothing if there is sequence before the first header.
std::optional<Census> take_census(Bytes head) {
  symbols::PackedBuffer scratch(symbols::packed_size(symbols::Alphabet::kBases, head.size()));
  Census census;
  while (!head.empty()) {
    Bytes line = head.first(find_line_break(head));
    head = head.subspan(std::min(line.size() + 1, head.size()));
    if (text_of(line).starts_with(kByteOrderMark)) line = line.subspan(kByteOrderMark.size());
    if (is_blank(line)) continue;
    if (is_mark(line.front())) {
      count_text(line, census);
    } else if (census.headers == 0) {
      if (line.front() != kPreambleMark) return std::nullopt;
      census.has_preamble = true;
    } else {
      count_sequence(line, scratch, census);
    }
  }
  return census;
}

bool may_be_nucleotides(const Census& census) {
  const std::size_t codes = census.count_of(kNucleotideCodes);
  const std::size_t neutral = census.count_of(kGapSigns) + census.count_of("X \t");
  const std::size_t foreign = census.control_bytes + census.counted - codes - neutral;
  const std::size_t nucleotides = census.leading_bases + codes;
  if (nucleotides == 0 && (census.has_preamble || census.is_quoted())) return false;
  return foreign * kNucleotidesPerForeignByte <= nucleotides;
}

bool may_be_proteins(const Census& census) {
  const std::size_t letters = census.letters();
  const std::size_t stray =
      census.control_bytes + census.counted - census.count_of(kCapitals) - census.count_of(kGapSigns);
  if (letters == 0 || stray * kLettersPerStrayByte > letters) return false;
  if (letters >= kLongerThanWords * census.lines) return true;
  // Short lines are peptides, or words.
  const bool is_usual = census.count_of(kRareInProteins) * kLettersPerRareLetter <= letters;
  if (census.is_quoted()) return is_usual && !census.has_lower_case;
  return !census.has_lower_case || (is_usual && 2 * census.capitalised < census.lines);
}

/// For what could be either: a few peptides may have hardly a letter that is no IUPAC code.
bool is_likelier_proteins(const Census& census, std::string_view file_name) {
  /// Nucleotides with no more than one ambiguity code in this many letters stay so under any name.
  constexpr std::size_t kLettersPerAmbiguity = 10;
  const std::size_t ambiguous =
      census.count_of(kCapitals) - census.count_of(kPlainBases) - census.count_of("X");
  if (census.count_of(kOnlyAminoAcids) != 0 && 2 * ambiguous > census.letters()) return true;
  const std::string name = ascii::lowered(file_name);
  return (name.ends_with(".faa") || name.ends_with(".pep") || name.ends_with(".aa")) &&
         ambiguous * kLettersPerAmbiguity > census.letters();
}

}  // namespace

InputKind sniff(Bytes head, std::string_view file_name) {
  const std::optional<Census> census = take_census(head);
  if (!census) return InputKind::kBytes;
  if (!may_be_nucleotides(*census))
    return may_be_proteins(*census) ? InputKind::kProteins : InputKind::kBytes;
  return may_be_proteins(*census) && is_likelier_proteins(*census, file_name) ? InputKind::kProteins
                                                                              : InputKind::kNucleotides;
}

bool looks_like_utf16_fasta(Bytes head) {
  return std::ranges::any_of(std::array{false, true}, [&](bool big_endian) {
    const std::vector<std::uint8_t> text = narrowed(head, big_endian);
    return std::ranges::find(text, kHeaderMark) != text.end() && sniff(text) != InputKind::kBytes;
  });
}

}  // namespace slpack::fasta
