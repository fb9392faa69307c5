#pragma once

#include <optional>

#include "archive/inputs/doubts.hpp"
#include "archive/inputs/input_reader.hpp"
#include "archive/inputs/repeated_names.hpp"
#include "archive/write/batch.hpp"
#include "archive/write/catalogue_writer.hpp"
#include "text/fasta/splitter.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {

/// Reads the inputs, and takes them apart into symbols and catalogue pages.
class FileSource final : public BatchSource {
 public:
  /// Bytes read at a time.
  static constexpr std::uint64_t kStep = 256 * kKiB;
  static constexpr std::uint64_t kMemory = kStep + CatalogueWriter::kMemory;

  struct Mode {
    bool best = false;
    /// Whether letters such as N keep a place in the base text. That pays only where the parser fills them
    /// in.
    bool hides_bases = false;
  };

  /// The samples follow those of `trailer`.
  FileSource(Operation& operation, InputList& inputs, const Trailer& trailer, const Mode& mode);

  /// Lets the new samples' runs be copies of those in the archive that the trailer ends.
  void take_up(PageReader& pages) { catalogue_.take_up(pages); }

  bool fill(Batch& batch) override;

  /// The samples read, and their bytes.
  [[nodiscard]] const Stats& stats() const { return stats_; }

 private:
  bool open_next();
  void read_step();
  /// Adds its symbols to the `size` that the batch has, and returns their count.
  std::uint64_t use_step(Batch& batch, std::uint64_t size);
  void close_sample();

  Operation& operation_;
  InputList& inputs_;
  const bool hides_bases_;
  storage::Reservation memory_;
  InputReader input_;
  Doubts doubts_;
  RepeatedNames record_names_;
  CatalogueWriter catalogue_;
  fasta::Splitter splitter_;
  TextPosition bases_end_;
  TextPosition bytes_end_;
  bool finished_ = false;
  Stats stats_;

  // The open input.
  bool is_open_ = false;
  Sample sample_;
  std::uint64_t earlier_records_ = 0;
  std::uint64_t earlier_residues_ = 0;
  RunningChecksum checksum_;
  ByteVector buffer_;
  /// Read and not yet used. Shorter than the buffer only at the end of the input.
  Bytes step_;
};

}  // namespace slpack::archive
