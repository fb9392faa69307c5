#include "archive/lookup/sample_list.hpp"

#include <fmt/format.h>

#include "io/line_reader.hpp"
#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {
namespace {

constexpr std::string_view kCellSeparators = "\t,;";

/// The text of the only cell on a spreadsheet's row.
std::string only_cell(std::string_view line) {
  line = ascii::trim(line.substr(0, line.find_last_not_of(" \t,;") + 1));
  if (line.size() < 2 || line.front() != '"' || line.back() != '"') return std::string(line);
  std::string cell;
  for (std::size_t at = 1; at + 1 < line.size(); ++at) {
    cell += line[at];
    if (line[at] == '"' && line[at + 1] == '"') ++at;
  }
  return cell;
}

}  // namespace

void read_sample_list(Operation& operation, Cursor& cursor, NameLookup& names, const std::string& path,
                      const std::function<void(std::uint64_t)>& visit) {
  const storage::Reservation memory(operation.budget(), 3 * kMiB, "reading a list of samples");
  storage::Reservation decoder_memory(operation.budget());
  io::LineReader lines(operation.files().open(path), decoder_memory);
  bool has_any = false;
  for (std::string line; lines.next(line);) {
    if (line.empty()) continue;
    const std::string_view trimmed = ascii::trim(line);
    const std::string bare = only_cell(line);
    std::optional<PlacedSample> sample = names.look_up_sample(cursor, line);
    if (!sample && trimmed != line) sample = names.look_up_sample(cursor, trimmed);
    if (!sample && bare != trimmed) sample = names.look_up_sample(cursor, bare);
    if (sample) {
      visit(sample->number);
      has_any = true;
    } else if (!bare.empty() && bare.front() != '#') {
      const bool has_cells = bare.find_first_of(kCellSeparators) != std::string::npos;
      throw NotFound(lines.name(), fmt::format("line {}: {} has no sample '{}'{}", lines.line_number(),
                                               cursor.pages.container().name(), bare,
                                               has_cells ? "; give one name a line, and no other column"
                                                         : names.sample_hint(cursor, bare)));
    }
  }
  if (!has_any) throw Error(lines.name(), "lists no sample");
}

}  // namespace slpack::archive
