#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace slpack {

/// One occurrence. The views last only for the call that gets it.
struct Hit {
  std::string_view sample;
  /// For a sample that is not FASTA, the sample's name.
  std::string_view record;
  /// The pattern's name in a FASTA file or a table of patterns, or else the pattern itself.
  std::string_view pattern;
  /// On the record's own strand, counted from 0, less the end. Across the origin, `end` is past the record's.
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  bool reverse = false;
  /// Or edits, if the request allows those.
  unsigned mismatches = 0;
};

/// Asks for a table of counts, with a row for each sample that is searched, in archive order.
struct CountTable {
  /// The views last only for the call that gets it.
  struct Cell {
    std::string_view sample;
    /// Empty unless the rows are records.
    std::string_view record;
    std::uint64_t column = 0;
    std::uint64_t count = 0;
  };

  /// Gets the name of each column and the number of them, before anything else.
  std::function<void(std::string_view name, std::uint64_t columns)> on_column;
  /// Gets every cell, zeros included, row by row. On any thread, but one call at a time.
  std::function<void(const Cell&)> on_cell;
  /// Makes a row of each record of those samples instead.
  bool by_record = false;
};

/// Case is ignored. In nucleotide FASTA a pattern's IUPAC codes stand for their bases, U is T, inosine (I) is
/// N, and a letter of the text that is no base matches nothing. In proteins and in samples of bytes each
/// character of a pattern stands for itself, on one strand.
struct SearchRequest {
  std::vector<std::string> patterns;
  /// More patterns: a FASTA file, a table of names and sequences, or one on a line. Empty for none.
  std::string pattern_file;
  /// Substitutions allowed. Fewer than the letters of every pattern.
  unsigned mismatches = 0;
  bool forward_only = false;
  /// Stops after this many hits in all.
  std::uint64_t max_hits = std::numeric_limits<std::uint64_t>::max();

  /// Gets the hits by sample, record, start, pattern and strand. On any thread, but one call at a time.
  std::function<void(const Hit&)> on_hit;
  /// Gets each pattern's number of hits, in order, at the end.
  std::function<void(std::string_view pattern, std::uint64_t hits)> on_count;

  /// More files, after `pattern_file`. Each must have a pattern, and only one may be "-".
  std::vector<std::string> pattern_files;

  /// Substitutions, insertions and deletions allowed, in place of `mismatches`. Matches whose ends are at
  /// most max(2 * edits, half the pattern) apart are one place, which has one hit: that with the fewest
  /// edits, then the length nearest to the pattern's, then the first to end, then the longer.
  unsigned edits = 0;
  /// Also finds hits that run on from the end of a FASTA record to its start, and are no longer than it.
  bool circular = false;
  /// Lets each letter of a pattern stand for itself in nucleotides too, so that N finds N.
  bool literal = false;
  /// Searches only these samples, and those named one a line in these files. With neither, all.
  std::vector<std::string> samples;
  std::vector<std::string> sample_lists;
  /// Counts hits, with a column for each pattern.
  CountTable table;

  /// Lets an IUPAC code in nucleotide FASTA match any letter that it shares a base with. A site that is more
  /// than half N is no hit. Not with `literal`.
  bool ambiguous = false;
};

}  // namespace slpack
#pragma GCC visibility pop
