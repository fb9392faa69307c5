#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "text/fasta/side_streams.hpp"

namespace slpack::fasta {

/// Gathers the text and the sequence lines of a file into stretches.
///
/// A field that a stretch leaves free, such as the width of a single line, keeps its value from the stretch
/// before, so that it costs nothing to store.
class StretchBuilder {
 public:
  explicit StretchBuilder(SideSink& sink) : sink_(sink) {}

  /// The text up to end_header() is a header, and shares its stretch with no other text.
  void start_header();
  void end_header() { takes_text_ = false; }
  void add_text(std::string_view text);

  /// Adds a line of `length` residues and the `gap` of other bytes after it, of which some or all become its
  /// line end and the rest text. `residue_follows` says that the gap leads straight to another line.
  void add_line(std::uint64_t length, std::string_view gap, bool residue_follows);

  /// A line of this many residues and line_end() would go on with the open stretch. 0 if none would.
  [[nodiscard]] std::uint64_t open_width() const { return takes_lines_ ? first_line_ : 0; }
  [[nodiscard]] std::string_view line_end() const { return line_end_; }
  /// Adds such lines.
  void add_full_lines(std::uint64_t lines) { residues_ += lines * first_line_; }

  void finish_file();

 private:
  void close_stretch();

  SideSink& sink_;
  bool starts_record_ = false;
  bool takes_text_ = true;
  /// There are lines, and all of them are as long as the first.
  bool takes_lines_ = false;
  std::string text_;
  std::uint64_t residues_ = 0;
  std::uint64_t first_line_ = 0;
  /// That of the last stretch closed.
  std::uint64_t width_ = 0;
  std::string line_end_ = "\n";
};

}  // namespace slpack::fasta
