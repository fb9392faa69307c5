#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "text/fasta/packed_lines.hpp"
#include "text/fasta/sniff.hpp"

namespace slpack::fasta {

/// Follows one file for the marks of a failed download or copy. It reads lines as Splitter does, and stops at
/// the first flaw.
class Inspector {
 public:
  struct Flaw {
    enum class FlawKind : std::uint8_t { kZeroByte, kForeignText, kEndsInHeader };

    FlawKind kind;
    /// In bytes from the start of the file.
    std::uint64_t offset;
    /// The start of the name of the record that has it. Nothing before the first header.
    std::optional<std::string> record;
  };

  /// In a file of bytes, the sequence may be of either kind.
  explicit Inspector(InputKind kind = InputKind::kBytes) : is_nucleotides_(kind == InputKind::kNucleotides) {}

  void feed(Bytes part);
  /// The same for `lines.part()`, in a fraction of the time.
  void feed(const PackedLines& lines);
  /// Comes after the last part.
  [[nodiscard]] const std::optional<Flaw>& finish();
  [[nodiscard]] bool has_seen_header() const { return record_.has_value(); }

 private:
  enum class LinePart : std::uint8_t { kLineStart, kName, kText, kSequence };

  [[nodiscard]] bool belongs(std::uint8_t byte) const;
  // Each takes what belongs to its states from the front of a part that is not empty, and returns its size.
  std::size_t take_line_start(Bytes part);
  std::size_t take_text(Bytes part);
  std::size_t take_sequence(Bytes part);
  void flag(Bytes part, std::size_t at);

  bool is_nucleotides_;
  LinePart state_ = LinePart::kLineStart;
  std::uint64_t offset_ = 0;
  std::optional<std::string> record_;
  /// Where the last header starts, while no residue has followed it.
  std::optional<std::uint64_t> bare_header_;
  std::optional<Flaw> flaw_;
};

}  // namespace slpack::fasta
