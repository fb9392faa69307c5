#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace slpack {

/// One FASTA entry, or all the bytes of a sample that is not nucleotide FASTA.
struct Record {
  std::string sample;
  /// The first word of its header, or the sample's name.
  std::string name;
  /// False for the bytes of a sample.
  bool is_fasta = true;
  /// In letters, or in bytes.
  std::uint64_t length = 0;
  /// Letters on its first line.
  std::uint64_t line_width = 0;
  /// Where it lies in its archive. Only that archive can read it.
  std::uint64_t offset = 0;
  /// Of a FASTA entry, among all those of its archive, counted from 0.
  std::uint64_t number = 0;
  /// Whether its sample is protein FASTA.
  bool is_protein = false;
};

/// The letters [begin, end) of a record, counted from 0.
struct Region {
  Record record;
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  /// Whether the end that was asked for lay past the record.
  bool clipped = false;
  /// Whether positions past the record's end go on at its start, so that `end` may exceed its length.
  bool circular = false;
};

/// How a range that is asked for becomes a region.
struct RegionOptions {
  /// Letters to add on either side, as far as the record has them.
  std::uint64_t flank = 0;
  /// The record's start follows its end. A range may then end before it begins, or at up to twice the
  /// record's length, and a flank may go round once.
  bool circular = false;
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
  /// A region that is not found gets a header and a warning, and is no error. A line that cannot be read gets
  /// a warning alone.
  bool keep_going = false;

  /// More of each, after `region_file`, `bed_file` and `sample`. Only one file may be "-".
  std::vector<std::string> region_files;
  std::vector<std::string> bed_files;
  /// With several samples, each region is written from each in turn, as RECORD@SAMPLE. One warning names
  /// those that lack a record. A BED line that is a search hit is written from its own sample alone.
  std::vector<std::string> samples;
  /// As if `samples` named them all.
  bool all_samples = false;
  /// Ends each header with the description in the record's own.
  bool full_header = false;
  /// Heads a BED interval with the name in its fourth column, if it has one.
  bool bed_names = false;
  /// Joins the blocks of a BED12 line, and leaves out what lies between them.
  bool split = false;
  /// As in RegionOptions. With a flank, a header gives the range that is written.
  std::uint64_t flank = 0;
  bool circular = false;
  /// Adds @SAMPLE to every header, and not only where several samples could be meant.
  bool name_samples = false;
};

}  // namespace slpack
#pragma GCC visibility pop
