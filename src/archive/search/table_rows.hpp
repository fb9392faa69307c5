#pragma once

// Rows of cells, as spreadsheets save them.

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "io/line_reader.hpp"

namespace slpack::search {

/// The lines of a file whose first few can be seen before they are read, even on a pipe.
class PreviewedLines {
 public:
  PreviewedLines(std::unique_ptr<storage::File> file, storage::Reservation& decoder_memory);

  /// The first lines, from the first that is not blank or a comment. For use before `next`.
  [[nodiscard]] const std::deque<std::string>& preview() const { return preview_; }

  // As for io::LineReader.
  bool next(std::string& line);
  [[nodiscard]] std::uint64_t line_number() const { return lines_.line_number() - preview_.size(); }
  [[nodiscard]] const std::string& name() const { return lines_.name(); }
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  io::LineReader lines_;
  std::deque<std::string> preview_;
};

using TableRow = std::vector<std::string>;

/// Makes rows of lines. A cell in double quotes may hold the separator, line ends, and "" for a quote.
class RowSplitter {
 public:
  explicit RowSplitter(char separator) : separator_(separator) {}

  /// True if `line` ends a row that is neither empty nor a comment.
  bool add(std::string_view line);
  /// The cells are trimmed.
  [[nodiscard]] const TableRow& row() const { return row_; }
  [[nodiscard]] bool is_in_quotes() const { return is_in_quotes_; }
  /// The size of the lines of the latest row.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  char separator_;
  TableRow row_;
  bool is_in_quotes_ = false;
  std::size_t bytes_ = 0;
};

}  // namespace slpack::search
