#pragma once

#include <deque>
#include <optional>
#include <string>

#include "archive/regions/region_resolver.hpp"
#include "io/line_reader.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// The regions of a request, found one at a time: those of its region files, its BED files, and its list.
class RegionList {
 public:
  RegionList(Operation& operation, Cursor& cursor, NameLookup& names, const ExtractRequest& request);

  /// An error about a line names its file and number.
  std::optional<WantedRegion> next();
  /// Warnings that sum up all the regions so far.
  [[nodiscard]] std::vector<std::string> summaries() const;

 private:
  struct ListFile {
    std::unique_ptr<storage::File> file;
    bool is_bed = false;
  };

  /// Nothing at the end of the file.
  std::optional<WantedRegion> next_in(io::LineReader& lines);
  /// Leaves the resolver with nothing if the line is a comment.
  void start_line(const io::LineReader& lines);

  const ExtractRequest& request_;
  storage::Reservation memory_;
  storage::Reservation decoder_;
  RegionResolver resolver_;
  /// All are opened at the start, so that a wrong path shows before any output. The first is being read.
  std::deque<ListFile> files_;
  std::optional<io::LineReader> lines_;
  std::string line_;
  bool has_read_bed_ = false;
  NameTally rounded_;
  NameTally without_strand_;
  std::size_t listed_ = 0;
};

}  // namespace slpack::archive
