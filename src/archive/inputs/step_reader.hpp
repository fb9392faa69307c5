#pragma once

#include <optional>

#include "archive/inputs/input_reader.hpp"
#include "text/fasta/packed_lines.hpp"
#include "text/fasta/sniff.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {

/// A part of a sample. All but the last have kBytes, however the sample arrives, and the last may be empty.
struct InputStep {
  static constexpr std::size_t kBytes = sizeof(io::ReadBuffer);
  static_assert(kBytes == fasta::kSniffBytes);
  static constexpr std::uint64_t kMemory = kBytes + fasta::PackedLines::memory(kBytes);

  explicit InputStep(bool hides_bases) : lines(kBytes, hides_bases) {}

  io::ReadBuffer buffer;
  Bytes bytes;
  fasta::InputKind kind = fasta::InputKind::kBytes;
  /// For nucleotides, once they are packed.
  fasta::PackedLines lines;
  /// How many bytes of files, as they are on disk, were read for it.
  std::uint64_t file_bytes = 0;
  /// Only in a sample's first step.
  std::optional<InputLabel> label;
  bool is_last = false;
  /// Where its bytes lie in a plain file, if they are still to be read.
  std::optional<FileOffset> unread;
  /// Of the whole sample, and only in its last step. ReadAhead sets it.
  std::optional<std::uint64_t> checksum;
};

/// Reads samples in steps, one sample at a time. Several may share a list, if they take turns to `open`.
class StepReader {
 public:
  StepReader(Operation& operation, InputList& inputs);

  /// Goes on to the list's next sample, once the last has been read. False at the end.
  bool open();
  /// Does the part of the work on a sample's next step that must be done in turn.
  void read(InputStep& step);
  /// Does the rest. Threads may call it at once, and beside `read`.
  void finish(InputStep& step) const;
  /// Whether the next `read` closes a file that earlier steps may still be read from.
  [[nodiscard]] bool needs_steps_finished() const {
    return plain_size_ != 0 && plain_size_ - sample_bytes_ < InputStep::kBytes;
  }

  [[nodiscard]] bool is_plain() const { return plain_size_ != 0; }
  [[nodiscard]] bool is_compressed() const { return format_ != io::Compression::kNone; }
  /// What the decoder draws on. It may be exchanged between calls.
  [[nodiscard]] storage::Reservation& decoder_memory() { return decoder_memory_; }
  /// How much that may have to grow by in the next `read`: more than any budget, if that is not known.
  [[nodiscard]] std::uint64_t decoder_shortfall();

 private:
  storage::Reservation decoder_memory_;
  InputReader input_;
  std::uint64_t bytes_left_;
  std::uint64_t file_bytes_ = 0;

  // The open sample.
  io::Compression format_ = io::Compression::kNone;
  fasta::InputKind kind_ = fasta::InputKind::kBytes;
  std::uint64_t sample_bytes_ = 0;
  /// 0 unless it is read by offsets.
  std::uint64_t plain_size_ = 0;
};

}  // namespace slpack::archive
