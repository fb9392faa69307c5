#include "archive/search/table_layout.hpp"

#include <algorithm>
#include <bit>
#include <initializer_list>
#include <span>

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

bool heads_sequences(const std::string& heading) {
  return !heads_names(heading) && (heading == "dna" || heading == "rna" ||
                                   has_any_of(heading, {"seq", "primer", "oligo", "probe", "pattern", "motif",
                                                        "site", "barcode", "index", "adapter", "spacer",
                                                        "guide", "forward", "reverse", "fwd", "rev", "5'"}));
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

std::vector<ColumnCensus> census_of(TableRows rows) {
  std::vector<ColumnCensus> columns;
  for (const TableRow& row : rows) {
    columns.resize(std::max(columns.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string letters = letters_in(row, i);
      if (letters.empty()) continue;
      ++columns[i].filled;
      if (letters.find_first_not_of("0123456789.,") == std::string::npos) ++columns[i].numbers;
      const SequenceLook look = look_of(letters);
      if (look == SequenceLook::kNone) continue;
      ++columns[i].possible;
      columns[i].possible_letters += letters.size();
      if (look == SequenceLook::kLikely) ++columns[i].likely;
    }
  }
  return columns;
}

/// The columns of likely sequences, or else the one with the most that could be sequence.
std::vector<std::size_t> sequence_columns_of(TableRows rows) {
  // Titles and headings have no say.
  while (!rows.empty() && std::ranges::none_of(census_of(rows.first(1)), &ColumnCensus::possible))
    rows = rows.subspan(1);
  const std::vector<ColumnCensus> census = census_of(rows);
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
bool has_sequence(const TableRow& row, const std::vector<std::size_t>& columns) {
  std::size_t filled = 0;
  std::size_t possible = 0;
  for (const std::size_t column : columns) {
    const std::string letters = letters_in(row, column);
    const SequenceLook look = look_of(letters);
    if (look == SequenceLook::kLikely) return true;
    if (!letters.empty()) ++filled;
    if (look == SequenceLook::kPossible && !heads_sequences(heading_at(row, column))) ++possible;
  }
  return filled != 0 && possible == filled;
}

/// Finds the headings among the leading rows, and lets them add and remove columns of sequences.
void apply_headings(TableLayout& layout, TableRows leading, const std::vector<ColumnCensus>& census) {
  std::vector<std::size_t>& columns = layout.sequence_columns;
  for (std::size_t row = 0; row < leading.size(); ++row) {
    const std::string heading = heading_at(leading[row], columns.back());
    if (heading.empty()) continue;
    const bool is_known = heads_sequences(heading) || is_direction(heading) ||
                          std::ranges::any_of(leading[row], [](const std::string& cell) {
                            return heads_names(ascii::lowered(cell));
                          });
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

std::optional<TableLayout> layout_of(TableRows rows, char separator, bool allows_any_byte) {
  TableLayout layout{.separator = separator, .sequence_columns = sequence_columns_of(rows)};
  const auto is_data = [&](const TableRow& row) { return has_sequence(row, layout.sequence_columns); };
  layout.leading_rows = std::ranges::find_if(rows, is_data) - rows.begin();
  const TableRows data = rows.subspan(layout.leading_rows);
  if (data.empty()) return std::nullopt;
  const std::vector<ColumnCensus> census = census_of(data);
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

SequenceLook look_of(std::string_view letters) {
  // Hardly a word of ten letters is all IUPAC codes. Of six, some are, but not in capitals or of bases alone.
  constexpr std::size_t kLong = 10;
  constexpr std::size_t kShort = 6;
  const std::size_t bases =
      std::ranges::count_if(letters, [](char code) { return std::has_single_bit(iupac::bases_of(code)); });
  if (letters.empty() || !iupac::is_nucleotide(letters)) {
    return bases >= kLong && 3 * bases >= 2 * letters.size() ? SequenceLook::kLikely : SequenceLook::kNone;
  }
  const bool is_capitals = std::ranges::all_of(letters, [](char code) { return code == ascii::upper(code); });
  const bool is_likely =
      letters.size() >= kLong || (letters.size() >= kShort && (is_capitals || bases == letters.size()));
  return is_likely ? SequenceLook::kLikely : SequenceLook::kPossible;
}

std::optional<TableLayout> find_table_layout(const std::deque<std::string>& lines, bool allows_any_byte) {
  const auto starts = [](char mark) {
    return [mark](const std::string& line) { return ascii::trim(line).starts_with(mark); };
  };
  if (std::ranges::any_of(lines, starts('>'))) return std::nullopt;
  // A list of sequences may have comments of either kind, with anything in them.
  const auto is_listed = [](const std::string& line) {
    return !line.empty() && iupac::is_nucleotide(ascii::trim(line));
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
    std::optional<TableLayout> layout = layout_of(rows, separator, allows_any_byte);
    if (!layout) continue;
    // The right separator leaves sequences with nothing stuck to them.
    std::size_t cells = 1;
    for (const TableRow& row : rows) {
      for (const std::size_t column : layout->sequence_columns) {
        const std::string letters = letters_in(row, column);
        if (look_of(letters) != SequenceLook::kNone && letters.find_first_of(",;") == std::string::npos)
          cells += row.size() > 1 ? 2 : 1;
      }
    }
    if (cells > most_cells) best = std::move(layout);
    most_cells = std::max(most_cells, cells);
  }
  return best;
}

}  // namespace slpack::search
