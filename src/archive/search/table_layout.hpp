#pragma once

// Which columns of a table hold names, and which hold sequences.

#include <optional>
#include <string>
#include <vector>

#include "archive/search/sequence_look.hpp"
#include "archive/search/table_rows.hpp"

namespace slpack::search {

/// What an archive has besides nucleotides.
struct Searched {
  bool proteins = false;
  bool plain_bytes = false;
};

/// A cell less its blanks, and any 5'- and -3'. Empty if the cell is missing, or says that it has no value.
std::string letters_in(const TableRow& row, std::size_t column);

struct TableLayout {
  char separator = '\t';
  Peptides peptides = Peptides::kNone;
  /// Those before the first with a sequence: titles, and the headings.
  std::size_t leading_rows = 0;
  /// Of the row of headings, if it has a word that headings commonly have.
  std::optional<std::size_t> heading_row;
  /// Empty for none.
  TableRow headings;
  std::optional<std::size_t> name_column;
  std::vector<std::size_t> sequence_columns;
  /// Whether each line could also have been meant as one pattern of bytes.
  bool is_a_guess = false;
};

/// Nothing if the file that starts with `lines` is not a table. Where any line could be a pattern, because
/// there are samples of bytes, that takes more evidence.
std::optional<TableLayout> find_table_layout(const std::deque<std::string>& lines, Searched searched);

}  // namespace slpack::search
