#pragma once

// What is left of a FASTA file when its bases are taken out.
//
// A residue is a printable character other than the space (0x21 to 0x7E) on a sequence line. A base is a
// residue that is A, C, G, T or U, in either case. Residues are counted across all the samples of an archive.

#include <cstdint>
#include <string_view>

namespace slpack::fasta {

inline constexpr std::size_t kMaxStretchText = 4096;
inline constexpr std::size_t kMaxLineEnd = 15;
/// Added to a letter such as N, which stands for a base that is not known, if the bases keep a place for it.
inline constexpr std::uint8_t kHidesBases = 0x80;

/// A part of a file with a regular layout: `text`, then `residues` residues in lines of `width`, each line
/// followed by `line_end`. The last line may be shorter. An ordinary record is one stretch.
struct Stretch {
  /// Whether `text` starts with the '>' of a header. A header that does not fit goes on in the next stretch.
  bool starts_record = false;
  /// Bytes kept as they are: a header with its line end, blank lines, comments. At most kMaxStretchText.
  std::string_view text;
  std::uint64_t residues = 0;
  /// 0 puts all the residues on one line. Without residues there is no line, and so no line end.
  std::uint64_t width = 0;
  /// At most kMaxLineEnd bytes, trailing spaces included. May be empty.
  std::string_view line_end;
};

/// Receives the side streams, each in the order of the file. Views last only for the call.
class SideSink {
 public:
  virtual ~SideSink() = default;

  /// A header starts after this many residues of nucleotides. It is told before any run that reaches past it.
  /// Those of proteins are told too, since runs by column count every record.
  virtual void start_record(std::uint64_t /*residue*/) {}
  virtual void add_stretch(const Stretch& stretch) = 0;
  /// The letters among these residues are lower case. Runs do not overlap.
  virtual void add_lower_case(std::uint64_t first_residue, std::uint64_t count) = 0;
  /// Every T among these residues is written U. Runs do not overlap.
  virtual void add_uracil(std::uint64_t first_residue, std::uint64_t count) = 0;
  /// These residues are not bases but `letter`, given in upper case and perhaps with kHidesBases.
  /// Runs do not overlap.
  virtual void add_other(std::uint64_t first_residue, std::uint64_t count, std::uint8_t letter) = 0;
};

}  // namespace slpack::fasta
