#pragma once

#include <vector>

#include "archive/container/container_writer.hpp"
#include "archive/parse/byte_parser.hpp"
#include "archive/parse/protein_parser.hpp"
#include "archive/parse/side_by_side.hpp"
#include "archive/write/batch.hpp"
#include "archive/write/earlier_archive.hpp"
#include "archive/write/memory_plan.hpp"
#include "archive/write/text_writer.hpp"
#include "grammar/trees/store.hpp"
#include "runtime/operation.hpp"
#include "slpack/compress.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {

/// The sampled method: carries batches through parsing, the grammar and coding, into an archive.
class Compressor {
 public:
  /// Plans the rest of the budget, so all else that draws a fixed amount must have drawn it.
  /// `earlier_archives` is how many EarlierArchive objects there are among that.
  Compressor(Operation& operation, bool best, ContainerWriter& container, unsigned earlier_archives);

  /// Makes the text that the container has already part of the history. It is not turned into a grammar: it
  /// becomes one leaf, read through its own pages. `earlier` must outlive the compressor.
  void take_up(EarlierArchive& earlier);
  /// Writes all the pages of the source, and fills in the trailer.
  void run(BatchSource& source);
  /// Finishes the grammar and its transfers, and adds the counts. It must come before the archive is
  /// committed.
  void finish(Stats& stats);

 private:
  /// All that belongs to one of the two texts.
  struct TextCoder {
    TextCoder(Compressor& owner, symbols::Alphabet alphabet);

    grammar::History history;
    ChainLimiter limiter;
    TextWriter writer;
  };

  TextCoder& coder_of(symbols::Alphabet alphabet) {
    return alphabet == symbols::Alphabet::kBases ? bases_ : bytes_;
  }
  parse::BlockParser& parser_of(symbols::Alphabet alphabet, bool is_protein);

  void share_memory();

  /// All the stages that use the index or a cache. A round opens only once earlier batches have left them.
  std::vector<Stage> stages_of_round(std::vector<Batch>& batches);

  // The stages, besides those of parse::SideBySide.
  [[nodiscard]] bool opens_round(const Batch& batch) const;
  void admit(unsigned slot, Batch& batch);
  void join(unsigned slot, Batch& batch);
  void parse_alone(Batch& batch);
  void code(Batch& batch);
  void write(Outbox& pages);
  void describe(Trailer& trailer) const;

  Operation& operation_;
  const bool best_;
  const Settings::Parser parser_settings_;
  ContainerWriter& container_;
  storage::Reservation buffers_;
  MemoryPlan plan_;
  storage::Reservation workers_;
  parse::KmerIndex index_;
  grammar::Store store_;
  TextCoder bases_;
  TextCoder bytes_;
  parse::SpelledPages spelled_;
  parse::SharedHistory shared_bases_;
  parse::BaseParser base_parser_;
  parse::ByteParser byte_parser_;
  /// For the passages of the byte text that are proteins.
  parse::ProteinParser protein_parser_;
  parse::Round round_;
  parse::SideBySide side_by_side_;
  storage::CacheShares shares_;
  PipelineTimes times_;
  std::vector<Copy> found_;
};

}  // namespace slpack::archive
