#pragma once

#include <deque>
#include <mutex>
#include <vector>

#include "archive/container/container_writer.hpp"
#include "archive/parse/base_parser.hpp"
#include "archive/parse/byte_parser.hpp"
#include "archive/parse/protein_parser.hpp"
#include "archive/write/batch.hpp"
#include "archive/write/earlier_archive.hpp"
#include "archive/write/memory_plan.hpp"
#include "archive/write/text_writer.hpp"
#include "grammar/trees/store.hpp"
#include "runtime/operation.hpp"
#include "slpack/compress.hpp"
#include "util/pipeline.hpp"
#include "util/stopwatch.hpp"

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
  /// Finishes the grammar, and adds the counts.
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

  /// What a batch has to itself on its way through the stages.
  struct BatchSlot {
    explicit BatchSlot(Compressor& owner);

    storage::Reservation memory;
    std::uint64_t touched = 0;
    Batch batch;
    parse::BaseParser parser;
  };

  /// Slots take turns at one, if the budget has too few.
  struct SharedPacker {
    SharedPacker(storage::MemoryBudget& budget, bool best)
        : memory(budget, ColumnPacker::kMemory, "the threads"), packer(best) {
      memory.touch_only(0);
    }

    storage::Reservation memory;
    std::uint64_t touched = 0;
    std::mutex in_use;
    ColumnPacker packer;
  };

  // The stages, besides the steps of parse::Epoch.
  [[nodiscard]] bool ends_epoch(const Batch& batch) const;
  void admit(BatchSlot& slot);
  void join(BatchSlot& slot);
  void parse_alone(Batch& batch);
  void code_alone(Batch& batch);
  void pack(unsigned slot);
  void write(Outbox& pages);
  void describe(Trailer& trailer) const;

  Operation& operation_;
  const bool best_;
  const Settings::Parser parser_settings_;
  ContainerWriter& container_;
  const Stopwatch stopwatch_;
  storage::Reservation buffers_;
  storage::Reservation for_bytes_;
  MemoryPlan plan_;
  parse::KmerIndex index_;
  grammar::Store store_;
  TextCoder bases_;
  TextCoder bytes_;
  storage::PageSet spelled_;
  /// For the blocks that are in no epoch. It also keeps the trend between epochs.
  parse::BaseParser base_parser_;
  parse::ByteParser byte_parser_;
  /// For the passages of the byte text that are proteins.
  parse::ProteinParser protein_parser_;
  parse::Epoch epoch_;
  std::deque<BatchSlot> slots_;
  std::deque<SharedPacker> packers_;
  PipelineTimes times_;
  double seconds_in_pipeline_ = 0;
  std::vector<Copy> found_;
};

}  // namespace slpack::archive
