#pragma once

#include "archive/container/archive_stream.hpp"
#include "archive/container/columns.hpp"
#include "archive/container/format.hpp"

namespace slpack::archive {

/// Lays pages into a file, and builds each table's directory from the bottom up as they come. It throws an
/// Error rather than pass a limit that readers hold to.
class ContainerWriter {
 public:
  static constexpr std::uint64_t kMemory = 2 * kMiB;

  /// These take what those of ArchiveStream do.
  ContainerWriter(storage::File& file, storage::MemoryBudget& budget, unsigned parity)
      : stream_(file, budget, parity) {}
  ContainerWriter(storage::File& file, storage::MemoryBudget& budget, unsigned parity,
                  const Container& earlier, ArchiveStream::Appender in_place = {})
      : stream_(file, budget, parity, earlier, std::move(in_place)), trailer_(earlier.trailer()) {}

  /// Writes a pending page whose columns have been packed.
  void add(const PendingPage& pending);
  /// The caller fills in all but the tables before finish.
  [[nodiscard]] Trailer& trailer() { return trailer_; }
  /// Writes the trailer, and returns the size of the archive.
  std::uint64_t finish();

 private:
  /// The `following` bytes stay beside it.
  PageRef write_page(Bytes body, std::uint64_t following = 0);

  ArchiveStream stream_;
  Trailer trailer_;
};

}  // namespace slpack::archive
