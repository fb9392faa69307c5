#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace slpack {

/// One FASTA entry, or the whole of a sample that is not FASTA.
struct Record {
  std::string sample;
  /// The first word of its header, or the sample's name.
  std::string name;
  bool is_fasta = true;
  /// In letters, or in bytes.
  std::uint64_t length = 0;
  /// Letters on its first line.
  std::uint64_t line_width = 0;
  /// Where it lies in its archive. Only that archive can read it.
  std::uint64_t offset = 0;
};

/// The letters [begin, end) of a record, counted from 0.
struct Region {
  Record record;
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  /// Whether the end that was asked for lay past the record.
  bool clipped = false;
};

/// Regions to write as FASTA, in the way of `samtools faidx`.
struct ExtractRequest {
  /// Files with one region, or one BED interval, on a line. They come before `regions`. Empty for none.
  std::string region_file;
  std::string bed_file;
  /// As Archive::find_region takes them.
  std::vector<std::string> regions;
  /// Looks for records in this sample alone.
  std::string sample;
  /// Writes the other strand: of a BED interval, the one opposite its own.
  bool reverse_complement = false;
  /// Added to the headers of each strand.
  std::string forward_mark;
  std::string reverse_mark = "/rc";
  /// 0 for one line. By default, the record's own.
  std::optional<std::uint64_t> line_width;
  /// A region that is not found gets a header and a warning, and is no error.
  bool keep_going = false;
};

}  // namespace slpack
