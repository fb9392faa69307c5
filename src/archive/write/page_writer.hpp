#pragma once

#include "archive/container/container_writer.hpp"
#include "grammar/slp/slp.hpp"
#include "runtime/operation.hpp"
#include "slpack/compress.hpp"

namespace slpack::archive {

/// Packs and writes pages one at a time, for work that needs no pipeline.
class PageWriter {
 public:
  PageWriter(Operation& operation, storage::File& file, const std::string& method);

  [[nodiscard]] Trailer& trailer() { return container_.trailer(); }
  void write(PendingPage pending);
  /// Empties the outbox.
  void write(Outbox& pages);
  /// Writes a text as rules, and adds them and their height to `stats`.
  void write_rules(slp::Slp& slp, slp::Symbol root, symbols::Alphabet alphabet, Stats& stats);
  /// Writes a whole archive: one sample of plain bytes, which is this text.
  Stats write_sample_of_rules(const std::string& name, slp::Slp& slp, slp::Symbol root);
  /// Returns the size of the archive.
  std::uint64_t finish() { return container_.finish(); }

 private:
  Operation& operation_;
  storage::Reservation memory_;
  ContainerWriter container_;
  ColumnPacker packer_{false};
};

}  // namespace slpack::archive
