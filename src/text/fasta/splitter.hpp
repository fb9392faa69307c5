#pragma once

#include <array>
#include <cstdint>

#include "text/fasta/line_ends.hpp"
#include "text/fasta/packed_lines.hpp"
#include "text/fasta/residue_splitter.hpp"
#include "text/fasta/side_streams.hpp"
#include "text/fasta/stretch_builder.hpp"
#include "util/units.hpp"

namespace slpack::fasta {

/// Takes FASTA files apart into packed bases and side streams, in about 16 KiB of memory.
///
/// Any bytes at all can be joined again from its output. Where the input is cut changes none of the streams,
/// only the way in which their calls to the sink interleave.
///
/// A line starts after a CR or an LF, or at the start of a file, and a byte order mark may come first.
/// A line that starts with '>' is a header, and one that starts with ';' a comment. So is one that
/// starts with '#', if only comments come before it.
class Splitter {
 public:
  explicit Splitter(SideSink& sink) : sink_(sink), stretches_(sink), runs_(sink) {}

  /// Packs the bases of `input` from base `at` on, and returns their count. Bases before `at` are kept.
  /// `packed` needs room for input.size() more bases, and the slack after them.
  /// With `hidden`, a mask of the same size, letters such as N keep a place among the bases and are marked
  /// there.
  std::uint64_t feed(Bytes input, std::uint8_t* packed, std::uint64_t at, std::uint8_t* hidden = nullptr);
  /// The same for `lines.part()`, in a fraction of the time. `hidden` is given if and only if they hide
  /// bases.
  std::uint64_t feed(const PackedLines& lines, std::uint8_t* packed, std::uint64_t at, std::uint8_t* hidden);

  /// As `feed`, for a file of proteins. Their residues are written from `out` on as they are, and have no
  /// runs.
  std::uint64_t feed_proteins(Bytes input, std::uint8_t* out);

  /// Flushes the open stretch and all open runs. The next feed starts a new file.
  void finish_sample();

  /// All those that `feed` has had so far, in all samples.
  [[nodiscard]] std::uint64_t residues() const { return runs_.residues(); }
  [[nodiscard]] std::uint64_t hidden_bases() const { return runs_.hidden_bases(); }

 private:
  enum class LineState : std::uint8_t {
    kBetweenLines,
    kHeader,
    /// The header ended in a CR, and an LF may belong to it.
    kHeaderAfterReturn,
    kComment,
    kResidues,
    /// After the residues of a line, until it is known which bytes make its line end.
    kGap,
  };

  /// Tells whether the bytes since the last line break are none, or a byte order mark.
  class LineStart {
   public:
    void pass(std::uint8_t byte);
    [[nodiscard]] bool reached() const;

   private:
    bool possible_ = true;
    std::uint8_t mark_bytes_ = 0;
  };

  /// Calls `use` with the residues of `input`, a batch at a time.
  template <typename Use>
  void for_each_batch(Bytes input, const Use& use);

  // Each takes what belongs to one state from the front of an input that is not empty, and returns its size.
  std::size_t take(Bytes input);
  std::size_t take_between_lines(Bytes input);
  std::size_t take_text_line(Bytes input);
  std::size_t take_header_line_feed(Bytes input);
  std::size_t take_residues(Bytes input);
  std::size_t take_gap(Bytes input);
  std::size_t take_full_lines(Bytes input);

  void pass_lines(const PackedLines::LineBlock& block);
  void end_line(bool residue_follows);

  SideSink& sink_;
  StretchBuilder stretches_;
  ResidueSplitter runs_;
  LineState state_ = LineState::kBetweenLines;
  LineStart line_start_;
  /// The file has had only comments so far.
  bool in_preamble_ = true;
  bool has_runs_ = true;
  std::uint64_t line_length_ = 0;
  std::size_t gap_size_ = 0;
  std::array<std::uint8_t, kMaxLineEnd + 1> gap_{};
  std::size_t batch_size_ = 0;
  std::array<std::uint8_t, kStrippedBytes + kCopyBlock> batch_{};
};

}  // namespace slpack::fasta
