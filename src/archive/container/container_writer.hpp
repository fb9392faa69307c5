#pragma once

#include "archive/container/columns.hpp"
#include "archive/container/format.hpp"
#include "storage/file.hpp"

namespace slpack::archive {

/// Lays pages into a file, and builds each table's directory from the bottom up as they come. It never goes
/// back, so the file may be a pipe. It throws an Error rather than pass a limit that readers hold to.
class ContainerWriter {
 public:
  static constexpr std::uint64_t kMemory = 2 * kMiB;

  /// Starts an archive.
  explicit ContainerWriter(storage::File& file);
  /// Carries on after the archive that ends at `end` with `trailer`: `in_place`, or where the file's last
  /// write ended.
  ContainerWriter(storage::File& file, Trailer trailer, FileOffset end, bool in_place);

  /// Writes a pending page whose columns have been packed.
  void add(const PendingPage& pending);
  /// The caller fills in all but the tables before finish.
  [[nodiscard]] Trailer& trailer() { return trailer_; }
  /// Writes the trailer, and returns the size of the archive.
  std::uint64_t finish();

 private:
  PageRef write_page(Bytes body);
  void flush();

  storage::File& file_;
  Trailer trailer_;
  const bool in_place_;
  /// Where `buffer_` goes.
  FileOffset flushed_;
  ByteVector buffer_;
};

}  // namespace slpack::archive
