#pragma once

#include <array>
#include <memory>

#include "archive/container/container_writer.hpp"
#include "archive/parse/kmer_index.hpp"
#include "archive/write/batch.hpp"
#include "archive/write/earlier_archive.hpp"
#include "archive/write/memory_plan.hpp"
#include "archive/write/text_writer.hpp"
#include "grammar/trees/store.hpp"
#include "runtime/operation.hpp"
#include "slpack/compress.hpp"

namespace slpack::api {

/// The sampled method: carries batches through parsing, the grammar and coding, into an archive.
class Compressor {
 public:
  /// Plans the rest of the budget, so all else that draws a fixed amount must have drawn it.
  /// `stored_texts` is how many StoredText objects there are among that.
  Compressor(Context& context, bool best, archive::ContainerWriter& container, unsigned stored_texts);

  /// Makes the text that the container has already part of the history. It is not turned into a grammar: it
  /// becomes one leaf, read through its own pages. `earlier` must outlive the compressor.
  void take_up(StoredText& earlier);
  /// Writes all the pages of the source, and fills in the trailer.
  void run(BatchSource& source);
  /// Adds the counts of the parse and the grammar.
  void count(Stats& stats);

 private:
  /// All that belongs to one of the two texts.
  struct Lane {
    Lane(Compressor& owner, symbols::Alphabet alphabet);

    grammar::History history;
    std::unique_ptr<parse::Parser> parser;
    archive::ChainLimiter limiter;
    archive::TextWriter writer;
  };

  Lane& lane(symbols::Alphabet alphabet) { return alphabet == symbols::Alphabet::kBases ? bases_ : bytes_; }
  void take_up(StoredText& earlier, symbols::Alphabet alphabet);
  void parse(Batch& batch);
  void code(Batch& batch);
  void write(archive::Outbox& pages);
  void describe(archive::Trailer& trailer) const;

  Context& context_;
  const bool best_;
  const Settings::Parser parser_settings_;
  archive::ContainerWriter& container_;
  storage::Reservation buffers_;
  MemoryPlan plan_;
  storage::Reservation workers_;
  parse::KmerIndex index_;
  grammar::Store store_;
  Lane bases_;
  Lane bytes_;
  std::vector<Copy> found_;
};

}  // namespace slpack::api
