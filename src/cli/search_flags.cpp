#include "cli/search_flags.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/text.hpp"
#include "slpack/error.hpp"

namespace slpack::cli {

unsigned as_error_count(std::uint64_t given) {
  return static_cast<unsigned>(std::min<std::uint64_t>(given, std::numeric_limits<unsigned>::max()));
}

std::string bed_line_of(const Hit& hit) {
  return fmt::format("{}\t{}\t{}\t{}\t{}\t{}\t{}\n", printable(hit.record), hit.begin, hit.end,
                     printable(hit.pattern), hit.mismatches, hit.reverse ? '-' : '+', printable(hit.sample));
}

void SearchFlags::declare(Flags& flags) {
  flags.flag("--ambiguous", ambiguous_, "Let IUPAC codes in the genomes match the bases that they stand for");
  flags.flag("--circular", circular_, "Also look across the origin of each record");
  flags.option("-s,--sample", "SAMPLE", samples_, "Look only in this sample; may be repeated");
  flags.option("--samples-from", "LIST", sample_lists_, "Look only in the samples named in LIST, one a line");
  flags.flag("--by-sample", by_sample_, "Print a table of counts, with a row for each sample");
  flags.flag("--by-record", by_record_, "The same with a row for each record");
}

CountTable SearchFlags::printed_table(Invocation& invocation) {
  if (by_sample_ && by_record_) throw Error("give only one of --by-sample and --by-record");
  CountTable table{.by_record = by_record_};
  table.on_column = [&](std::string_view name, std::uint64_t columns) {
    if (columns_++ == 0) invocation.print(by_record_ ? "sample\trecord" : "sample");
    invocation.print(fmt::format("\t{}{}", printable(name), columns_ == columns ? "\n" : ""));
  };
  table.on_cell = [&](const CountTable::Cell& cell) {
    if (cell.column == 0)
      invocation.print(printable(cell.sample) + (by_record_ ? "\t" + printable(cell.record) : ""));
    invocation.print(fmt::format("\t{}{}", cell.count, cell.column + 1 == columns_ ? "\n" : ""));
  };
  return table;
}

}  // namespace slpack::cli
