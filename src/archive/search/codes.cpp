#include "archive/search/codes.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "text/fasta/characters.hpp"
#include "util/iupac.hpp"

namespace slpack::search {
namespace {

constexpr unsigned kAnyBase = iupac::bases_of('N');

using CodeTable = std::array<std::uint8_t, 256>;

constexpr CodeTable table_of_codes(symbols::Alphabet alphabet) {
  CodeTable table{};
  for (std::size_t i = 0; i < table.size(); ++i) {
    const auto letter = static_cast<char>(i);
    const unsigned bases = iupac::bases_of(letter);
    if (alphabet == symbols::Alphabet::kBytes) {
      table[i] = static_cast<std::uint8_t>(ascii::lower(letter));
    } else {
      table[i] = static_cast<std::uint8_t>(std::has_single_bit(bases) ? bases : ascii::upper(letter));
    }
  }
  return table;
}

constexpr CodeTable kCodesOfBases = table_of_codes(symbols::Alphabet::kBases);
constexpr CodeTable kCodesOfBytes = table_of_codes(symbols::Alphabet::kBytes);

}  // namespace

void append_codes(symbols::Alphabet alphabet, std::string_view letters, Codes& codes) {
  const CodeTable& table = alphabet == symbols::Alphabet::kBases ? kCodesOfBases : kCodesOfBytes;
  codes.resize(codes.size() + letters.size());
  std::ranges::transform(bytes_of(letters), codes.end() - std::ssize(letters),
                         [&](std::uint8_t letter) { return table[letter]; });
}

void make_ambiguous(Codes& codes) {
  for (std::uint8_t& code : codes) {
    const unsigned bases = is_set_of_bases(code) ? 0 : iupac::bases_of(static_cast<char>(code));
    if (bases != 0) code = static_cast<std::uint8_t>(bases);
  }
}

bool is_mostly_unknown(Bytes site, std::size_t length) {
  const std::size_t unknown = std::ranges::count(site, kAnyBase);
  return unknown != 0 && 2 * (site.size() - unknown) < length;
}

unsigned bases_in_pattern(char letter) {
  return ascii::upper(letter) == 'I' ? kAnyBase : iupac::bases_of(letter);
}

bool is_mostly_bases(std::string_view letters) {
  std::int64_t lead = 0;
  for (const char letter : letters) {
    const unsigned bases = iupac::bases_of(letter);
    if (ascii::upper(letter) != 'I') lead += std::has_single_bit(bases) || bases == kAnyBase ? 1 : -1;
  }
  return lead > 0;
}

bool reads_as_bases(std::string_view letters) {
  return iupac::is_nucleotide(letters) ||
         (std::ranges::all_of(letters, bases_in_pattern) && is_mostly_bases(letters));
}

Codes codes_of_iupac(std::string_view letters) {
  Codes codes(letters.size());
  std::ranges::transform(letters, codes.begin(), bases_in_pattern);
  return codes;
}

Codes reverse_complement_of(Bytes codes) {
  Codes other(codes.rbegin(), codes.rend());
  for (std::uint8_t& code : other) {
    code = is_set_of_bases(code)
               ? static_cast<std::uint8_t>((code & 1) << 3 | (code & 2) << 1 | (code & 4) >> 1 | code >> 3)
               : fasta::kComplements[code];
  }
  return other;
}

unsigned count_mismatches(symbols::Alphabet alphabet, Bytes pattern, const std::uint8_t* text,
                          unsigned most) {
  unsigned count = 0;
  for (std::size_t i = 0; i < pattern.size() && count <= most; ++i) {
    const std::uint8_t code = alphabet == symbols::Alphabet::kBytes ? kCodesOfBytes[text[i]] : text[i];
    count += codes_match(alphabet, pattern[i], code) ? 0 : 1;
  }
  return count;
}

}  // namespace slpack::search
