#include "archive/search/table_layout.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <span>

#include "archive/search/codes.hpp"
#include "text/fasta/characters.hpp"
#include "util/ascii.hpp"
#include "util/iupac.hpp"

namespace slpack::search {
namespace {

using TableRows = std::span<const TableRow>;

bool has_any_of(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(
      parts, [&](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

std::string heading_at(const TableRow& row, std::size_t column) {
  return column < row.size() ? ascii::lowered(row[column]) : "";
}

bool heads_names(std::string heading) {
  std::ranges::replace(heading, '_', ' ');
  return has_any_of(" " + heading + " ", {"name", " id "});
}

constexpr auto kSequenceWords = std::to_array<std::string_view>(
    {"seq",     "sequence", "primer", "oligo",   "probe",   "pattern", "motif",
     "site",    "barcode",  "index",  "adapter", "spacer",  "guide",   "forward",
     "reverse", "fwd",      "rev",    "5'",      "peptide", "epitope"});

bool heads_sequences(const std::string& heading) {
  const auto is_part = [&](std::string_view word) { return heading.find(word) != std::string::npos; };
  return !heads_names(heading) &&
         (heading == "dna" || heading == "rna" || std::ranges::any_of(kSequenceWords, is_part));
}

/// Whether a cell that could be a sequence is a heading. A peptide may well have such a word as a part.
bool is_heading(const TableRow& row, std::size_t column, Peptides peptides) {
  const std::string heading = heading_at(row, column);
  if (peptides == Peptides::kNone || iupac::is_nucleotide(heading) || !fasta::is_peptide(row[column]))
    return heads_sequences(heading);
  const auto is_whole = [&](std::string_view word) {
    return heading == word || heading == std::string(word) + "s";
  };
  return is_whole("name") || is_whole("id") || std::ranges::any_of(kSequenceWords, is_whole);
}

bool has_heading_of_names(const TableRow& row) {
  return std::ranges::any_of(row, [](const std::string& cell) { return heads_names(ascii::lowered(cell)); });
}

bool is_direction(const std::string& heading) {
  return heading == "f" || heading == "r" || heading == "fw" || heading == "rv";
}

struct ColumnCensus {
  std::size_t filled = 0;
  /// Includes the likely.
  std::size_t possible = 0;
  std::size_t likely = 0;
  std::size_t possible_letters = 0;
  std::size_t numbers = 0;

  /// Cells of a letter or two are answers such as Y and N, or directions.
  [[nodiscard]] bool may_be_sequences() const {
    return 2 * possible >= filled && possible_letters > 2 * possible;
  }
};

std::vector<ColumnCensus> census_of(TableRows rows, Peptides peptides) {
  std::vector<ColumnCensus> columns;
  for (const TableRow& row : rows) {
    columns.resize(std::max(columns.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string letters = letters_in(row, i);
      if (letters.empty()) continue;
      ++columns[i].filled;
      if (letters.find_first_not_of("0123456789.,") == std::string::npos) ++columns[i].numbers;
      const SequenceLook look = look_of(letters, peptides);
      if (look == SequenceLook::kNone) continue;
      ++columns[i].possible;
      columns[i].possible_letters += letters.size();
      if (look == SequenceLook::kLikely) ++columns[i].likely;
    }
  }
  return columns;
}

/// The columns of likely sequences, or else the one with the most that could be sequence.
std::vector<std::size_t> sequence_columns_of(TableRows rows, Peptides peptides) {
  // Titles and headings have no say.
  while (!rows.empty() && std::ranges::none_of(census_of(rows.first(1), peptides), &ColumnCensus::possible))
    rows = rows.subspan(1);
  const std::vector<ColumnCensus> census = census_of(rows, peptides);
  std::vector<std::size_t> columns;
  std::optional<std::size_t> best;
  for (std::size_t i = 0; i < census.size(); ++i) {
    if (census[i].likely != 0 && 2 * census[i].likely >= census[i].filled) columns.push_back(i);
    if (census[i].may_be_sequences() &&
        (!best || census[i].possible_letters >= census[*best].possible_letters))
      best = i;
  }
  if (columns.empty() && best) columns.push_back(*best);
  return columns;
}

/// Headings such as Rv and DNA read as sequences too, so a short one counts only among others.
bool has_sequence(const TableRow& row, const std::vector<std::size_t>& columns, Peptides peptides) {
  std::size_t filled = 0;
  std::size_t possible = 0;
  for (const std::size_t column : columns) {
    const std::string letters = letters_in(row, column);
    const SequenceLook look = look_of(letters, peptides);
    // The heading PEPTIDE is a likely peptide too.
    if (look == SequenceLook::kLikely)
      return peptides == Peptides::kNone || !is_heading(row, column, peptides) || !has_heading_of_names(row);
    if (!letters.empty()) ++filled;
    if (look == SequenceLook::kPossible && !is_heading(row, column, peptides)) ++possible;
  }
  return filled != 0 && possible == filled;
}

/// Finds the headings among the leading rows, and lets them add and remove columns of sequences.
void apply_headings(TableLayout& layout, TableRows leading, const std::vector<ColumnCensus>& census) {
  std::vector<std::size_t>& columns = layout.sequence_columns;
  for (std::size_t row = 0; row < leading.size(); ++row) {
    const std::string heading = heading_at(leading[row], columns.back());
    if (heading.empty()) continue;
    const bool is_known =
        heads_sequences(heading) || is_direction(heading) || has_heading_of_names(leading[row]);
    if (is_known) layout.heading_row = row;
    if (is_known || !layout.heading_row) layout.headings = leading[row];
  }
  std::vector<std::size_t> headed;
  for (std::size_t i = 0; i < census.size(); ++i) {
    const std::string heading = heading_at(layout.headings, i);
    const bool was_chosen = std::ranges::binary_search(columns, i);
    const bool is_short_but_headed =
        heads_sequences(heading) && census[i].may_be_sequences() && (i != 0 || has_any_of(heading, {"seq"}));
    if (was_chosen ? !heads_names(heading) : is_short_but_headed) headed.push_back(i);
  }
  // The names of genes read as peptides, so where headings tell of sequences they alone count.
  const auto is_unheaded = [&](std::size_t column) {
    const std::string heading = heading_at(layout.headings, column);
    return !heads_sequences(heading) && !is_direction(heading);
  };
  if (layout.peptides != Peptides::kNone && !std::ranges::all_of(headed, is_unheaded))
    std::erase_if(headed, is_unheaded);
  if (!headed.empty()) columns = std::move(headed);
}

/// The first that is headed as names; else the first of words; else the first of numbers.
std::optional<std::size_t> name_column_of(const TableLayout& layout,
                                          const std::vector<ColumnCensus>& census) {
  std::optional<std::size_t> best;
  int best_rank = 0;
  for (std::size_t i = 0; i < census.size(); ++i) {
    if (census[i].filled == 0 || std::ranges::binary_search(layout.sequence_columns, i)) continue;
    const int rank = 1 + (heads_names(heading_at(layout.headings, i)) ? 2 : 0) +
                     (census[i].numbers < census[i].filled ? 1 : 0);
    if (rank > best_rank) best = i;
    best_rank = std::max(best_rank, rank);
  }
  return best;
}

/// Any case, if cells in lower case are likely peptides, or none in capitals could be one.
Peptides peptides_in(TableRows rows) {
  /// Fewer capitals are answers, or headings such as ID.
  constexpr std::size_t kShortestPeptide = 3;
  std::size_t in_capitals = 0;
  std::size_t in_lower_case = 0;
  for (const TableRow& row : rows) {
    for (const std::string& cell : row) {
      if (cell.size() < kShortestPeptide || !fasta::is_peptide(cell)) continue;
      if (is_in_capitals(cell)) {
        in_capitals += cell.size();
      } else if (look_of(cell, Peptides::kInCapitals) == SequenceLook::kLikely) {
        in_lower_case += cell.size();
      }
    }
  }
  return in_capitals > in_lower_case ? Peptides::kInCapitals : Peptides::kInAnyCase;
}

std::optional<TableLayout> layout_of(TableRows rows, char separator, Searched searched) {
  const bool allows_any_byte = searched.plain_bytes;
  const Peptides peptides = searched.proteins ? peptides_in(rows) : Peptides::kNone;
  TableLayout layout{
      .separator = separator, .peptides = peptides, .sequence_columns = sequence_columns_of(rows, peptides)};
  const auto is_data = [&](const TableRow& row) {
    return has_sequence(row, layout.sequence_columns, peptides);
  };
  layout.leading_rows = std::ranges::find_if(rows, is_data) - rows.begin();
  const TableRows data = rows.subspan(layout.leading_rows);
  if (data.empty()) return std::nullopt;
  const std::vector<ColumnCensus> census = census_of(data, peptides);
  apply_headings(layout, rows.first(layout.leading_rows), census);
  layout.name_column = name_column_of(layout, census);

  const std::size_t last = layout.sequence_columns.back();
  const bool is_headed = heads_sequences(heading_at(layout.headings, last));
  const std::size_t wide = std::ranges::count_if(data, [](const TableRow& row) { return row.size() > 1; });
  if (2 * wide < data.size()) {
    // One column is a table only by its heading.
    return is_headed && !allows_any_byte ? std::optional(layout) : std::nullopt;
  }
  if (!allows_any_byte || is_headed) return layout;
  layout.is_a_guess = true;
  return census[last].likely != 0 && wide == data.size() && std::ranges::all_of(data, is_data)
             ? std::optional(layout)
             : std::nullopt;
}

}  // namespace

std::string letters_in(const TableRow& row, std::size_t column) {
  if (column >= row.size()) return {};
  std::string letters = row[column];
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  for (std::size_t at = 0; (at = letters.find(kNoBreakSpace, at)) != std::string::npos;)
    letters.replace(at, 2, "  ");
  std::erase_if(letters, [](char letter) { return letter == ' ' || letter == '\t'; });
  for (const std::string prime : {"'", "\u2032", "\u2019"}) {
    if (letters.starts_with("5" + prime)) letters.erase(0, letters.find_first_not_of('-', 1 + prime.size()));
    if (letters.ends_with("3" + prime)) {
      letters.resize(letters.size() - 1 - prime.size());
      letters.resize(letters.find_last_not_of('-') + 1);
    }
  }
  const bool is_placeholder =
      letters == "-" || letters == "." || letters == "NA" || ascii::lowered(letters) == "n/a";
  return is_placeholder ? "" : letters;
}

std::optional<TableLayout> find_table_layout(const std::deque<std::string>& lines, Searched searched) {
  const auto starts = [](char mark) {
    return [mark](const std::string& line) { return ascii::trim(line).starts_with(mark); };
  };
  if (std::ranges::any_of(lines, starts('>'))) return std::nullopt;
  // A list of sequences may have comments of either kind, with anything in them.
  const auto is_listed = [&](const std::string& line) {
    const std::string_view text = ascii::trim(line);
    return !line.empty() &&
           (reads_as_bases(text) || (searched.proteins && fasta::is_peptide(text) && is_in_capitals(text)));
  };
  if (std::ranges::any_of(lines, is_listed) && std::ranges::all_of(lines, [&](const std::string& line) {
        return line.empty() || is_listed(line) || starts('#')(line) || starts(';')(line);
      })) {
    return std::nullopt;
  }
  std::optional<TableLayout> best;
  std::size_t most_cells = 0;
  for (const char separator : {'\t', ';', ','}) {
    RowSplitter splitter(separator);
    std::vector<TableRow> rows;
    for (const std::string& line : lines) {
      if (splitter.add(line)) rows.push_back(splitter.row());
    }
    std::optional<TableLayout> layout = layout_of(rows, separator, searched);
    if (!layout) continue;
    // The right separator leaves sequences with nothing stuck to them.
    std::size_t cells = 1;
    for (const TableRow& row : rows) {
      for (const std::size_t column : layout->sequence_columns) {
        const std::string letters = letters_in(row, column);
        if (look_of(letters, layout->peptides) != SequenceLook::kNone &&
            letters.find_first_of(",;") == std::string::npos)
          cells += row.size() > 1 ? 2 : 1;
      }
    }
    if (cells > most_cells) best = std::move(layout);
    most_cells = std::max(most_cells, cells);
  }
  return best;
}

}  // namespace slpack::search
