#pragma once

// Ordinary FASTA in all its shapes.

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace slpack::test {

struct FastaCase {
  std::string name;
  std::string text;
};

inline std::string wrapped(std::string_view residues, std::size_t width, std::string_view line_end = "\n") {
  std::string text;
  for (std::size_t at = 0; at < residues.size(); at += width) {
    text.append(residues.substr(at, width)).append(line_end);
  }
  return text;
}

namespace dress {

inline constexpr std::size_t kWidth = 60;

/// Two records, of half the residues each.
inline std::string two_records(std::string_view residues, std::string_view line_end = "\n",
                               std::string_view between = "") {
  const std::size_t half = residues.size() / 2;
  std::string text = ">one first half";
  text.append(line_end).append(wrapped(residues.substr(0, half), kWidth, line_end)).append(between);
  text.append(">two second half").append(line_end).append(wrapped(residues.substr(half), kWidth, line_end));
  return text;
}

inline std::string lower_case(std::string residues) {
  for (char& letter : residues) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return residues;
}

inline std::string as_rna(std::string residues) {
  std::replace(residues.begin(), residues.end(), 'T', 'U');
  return residues;
}

/// Hands the bases to `change` in pieces of `mean` bases, give or take a half, and joins what it returns.
template <typename Change>
std::string in_pieces(const std::string& bases, std::size_t mean, Change change) {
  std::string text;
  for (std::size_t at = 0, index = 0; at < bases.size(); ++index) {
    const std::size_t size = mean / 2 + index * index % (mean + 1);
    text += change(bases.substr(at, size), index);
    at += size;
  }
  return text;
}

inline std::string soft_masked(const std::string& bases) {
  return in_pieces(bases, 600, [](const std::string& piece, std::size_t index) {
    return index % 2 == 0 ? piece : lower_case(piece);
  });
}

/// Puts runs of each of `letters` in turn between the bases, of 1 to `longest` residues.
inline std::string with_runs(const std::string& bases, std::string_view letters, std::size_t longest) {
  return in_pieces(bases, 2000, [&](const std::string& piece, std::size_t index) {
    return piece + std::string(1 + (index + 1) * 37 % longest, letters[index % letters.size()]);
  });
}

}  // namespace dress

/// Every case holds exactly `bases` (upper-case ACGT), in order. The first is the clean file. The ragged
/// lines and the short records add information in proportion to the number of their lines; the rest add
/// little.
inline std::vector<FastaCase> fasta_cases(const std::string& bases) {
  using dress::in_pieces;
  using dress::kWidth;
  using dress::two_records;
  using dress::with_runs;
  const std::string clean = two_records(bases);
  const std::string first_half = bases.substr(0, bases.size() / 2);
  const std::string second_half = bases.substr(bases.size() / 2);
  const std::string mixed =
      dress::soft_masked(with_runs(dress::as_rna(first_half) + second_half, "N-R*", 90));
  const auto as_line = [](const std::string& piece, std::size_t) { return piece + "\n"; };
  const auto as_record = [](const std::string& piece, std::size_t index) {
    return ">read" + std::to_string(index) + "\n" + piece + "\n";
  };
  const auto as_paragraph = [](const std::string& piece, std::size_t) {
    return wrapped(piece, kWidth) + "\n";
  };
  const auto as_padded = [](const std::string& piece, std::size_t index) {
    return wrapped(piece, kWidth, index % 2 == 0 ? "\n" : " \t\n");
  };
  return {
      {"clean", clean},
      {"lower_case", two_records(dress::lower_case(bases))},
      {"soft_masked", two_records(dress::soft_masked(bases))},
      {"n_runs", two_records(with_runs(bases, "N", 500))},
      {"iupac_codes", two_records(with_runs(bases, "RYSWKMBDHVN", 1))},
      {"uracil", two_records(dress::as_rna(bases))},
      {"gaps_and_stops", two_records(with_runs(bases, "-*-.", 80))},
      {"crlf", two_records(bases, "\r\n")},
      {"lone_cr", two_records(bases, "\r")},
      {"byte_order_mark", "\xEF\xBB\xBF" + clean},
      {"blank_lines_first", "\n \n\n" + clean},
      {"comments_first", "; a comment\n;another > one\n" + clean},
      {"blank_lines_after_records", two_records(bases, "\n", "\n") + "\n\n"},
      {"blank_lines_inside_a_record", ">one\n" + in_pieces(bases, 5000, as_paragraph)},
      {"double_spaced", two_records(bases, "\n\n")},
      {"trailing_spaces", two_records(bases, "  \n")},
      {"trailing_spaces_on_some_lines", ">one\n" + in_pieces(bases, 5000, as_padded)},
      {"ragged_lines", ">one\n" + in_pieces(bases, kWidth, as_line)},
      {"differing_widths", ">one\n" + wrapped(first_half, 70) + ">two\n" + wrapped(second_half, 80)},
      {"single_lines", ">one\n" + first_half + "\n>two\n" + second_half + "\n"},
      {"no_final_newline", clean.substr(0, clean.size() - 1)},
      {"empty_records", ">empty\n" + two_records(bases, "\n", ">\n>empty too\n") + ">last"},
      {"duplicate_names", ">same\n" + wrapped(first_half, kWidth) + ">same\n" + wrapped(second_half, kWidth)},
      {"long_header", ">long " + std::string(10000, 'x') + "\n" + wrapped(bases, kWidth)},
      {"short_records", in_pieces(bases, 100, as_record)},
      {"all_at_once", "\xEF\xBB\xBF;comment\r\n\r\n" + two_records(mixed, " \r\n", "\r\n>empty\r\n") + "nn"},
  };
}

}  // namespace slpack::test
