#pragma once

#include "archive/inputs/doubts.hpp"
#include "archive/inputs/read_ahead.hpp"
#include "archive/inputs/repeated_names.hpp"
#include "archive/write/batch.hpp"
#include "archive/write/catalogue_writer.hpp"
#include "text/fasta/splitter.hpp"

namespace slpack::archive {

/// Takes the inputs apart into symbols and catalogue pages.
class FileSource final : public BatchSource {
 public:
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
  void share_among(unsigned threads) override { steps_.share_among(threads); }
  void work_ahead() override { steps_.work(); }

  /// The samples read, and their bytes.
  [[nodiscard]] const Stats& stats() const { return stats_; }

 private:
  /// False at the end of the inputs.
  bool take_step();
  void open_sample(const InputLabel& label);
  /// Adds its symbols to the `size` that the batch has, and returns their count.
  std::uint64_t use_step(Batch& batch, std::uint64_t size);
  void close_sample(std::uint64_t checksum);

  Operation& operation_;
  const bool hides_bases_;
  const std::uint64_t batch_symbols_;
  storage::Reservation memory_;
  ReadAhead steps_;
  Doubts doubts_;
  RepeatedNames record_names_;
  CatalogueWriter catalogue_;
  fasta::Splitter splitter_;
  TextPosition bases_end_;
  TextPosition bytes_end_;
  bool finished_ = false;
  Stats stats_;
  Progress progress_;

  // The open sample.
  Sample sample_;
  InputLabel label_;
  std::uint64_t earlier_records_ = 0;
  std::uint64_t earlier_residues_ = 0;
  /// Taken and not yet used, or null.
  const InputStep* step_ = nullptr;
};

}  // namespace slpack::archive
