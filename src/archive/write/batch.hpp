#pragma once

#include <optional>
#include <vector>

#include "archive/container/columns.hpp"
#include "archive/parse/parser.hpp"
#include "archive/read/outline.hpp"

namespace slpack::archive {

/// What goes through the stages of compression together: a part of one text, and the pages made on the way.
struct Batch {
  /// A source stops adding pages once they have this many bytes.
  static constexpr std::uint64_t kPageBytes = 256 * kKiB;
  /// A source stops adding symbols once it has `batch_symbols`, and adds no more than this at a time.
  static constexpr std::uint64_t kExcessSymbols = 256 * kKiB;

  symbols::Alphabet alphabet = symbols::Alphabet::kBases;
  /// Its long copies are taken as they are, and its passages are parsed.
  Outline text;
  /// With `has_hidden`, the text is one passage, and this is its symbols::HiddenBases::mask.
  symbols::PackedBuffer hidden;
  bool has_hidden = false;
  /// Its text and its number there, if it is parsed in an epoch.
  std::optional<symbols::Block> in_epoch;
  unsigned number = 0;
  /// What the parser found in the passages.
  std::vector<Copy> copies;
  Outbox pages;
};

/// Where the batches of an archive come from.
class BatchSource {
 public:
  virtual ~BatchSource() = default;

  /// Sets the alphabet, text and pages of a batch. False once there is nothing more. Where batches end
  /// depends on the input alone, since it shapes the archive.
  virtual bool fill(Batch& batch) = 0;

  /// Says, before the first batch, how many threads will call `work_ahead`.
  virtual void share_among(unsigned /*threads*/) {}
  /// Prepares what later batches will need, so that `fill` is short. Threads may call it at once, and beside
  /// `fill`. Whether and when they do changes no batch.
  virtual void work_ahead() {}
};

}  // namespace slpack::archive
