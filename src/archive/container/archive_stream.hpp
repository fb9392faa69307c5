#pragma once

#include <functional>
#include <optional>

#include "archive/container/container.hpp"
#include "archive/container/parity_code.hpp"
#include "storage/memory_budget.hpp"

namespace slpack::archive {

/// The bytes of an archive on their way to its file, with parity blocks put between the pages if there are to
/// be any. It never goes back, so the file may be a pipe.
class ArchiveStream {
 public:
  /// Adds bytes at the end of an archive that grows in place.
  using Appender = std::function<void(FileOffset end, Bytes)>;

  /// Starts an archive. `parity` is in percent, and 0 for none.
  ArchiveStream(storage::File& file, storage::MemoryBudget& budget, unsigned parity);
  /// Carries on after `earlier`, which must outlive it: through `in_place`, or else after a copy of it that
  /// ends where the file's last write did. With a `parity` of 0 it keeps that of `earlier`, and with a higher
  /// one it guards the earlier bytes anew, which must be sound. It writes nothing yet.
  ArchiveStream(storage::File& file, storage::MemoryBudget& budget, unsigned parity, const Container& earlier,
                Appender in_place = {});

  [[nodiscard]] const std::string& name() const { return file_.name(); }

  /// Returns where the next `size` bytes will lie, all in one piece.
  FileOffset make_room(std::uint64_t size);
  void write(Bytes bytes);
  /// Comes after the footer. Returns the size of the archive.
  std::uint64_t finish();

 private:
  [[nodiscard]] FileOffset end() const { return flushed_ + buffer_.size(); }
  void start_parity(unsigned percent);
  /// With `is_last`, its last block ends the archive.
  void guard_earlier_bytes(bool is_last);
  void write_block(FileOffset footer_end);
  /// These leave the parity alone.
  void put(Bytes bytes);
  void flush();

  storage::File& file_;
  const Appender in_place_;
  /// Where `buffer_` goes.
  FileOffset flushed_;
  ByteVector buffer_;

  storage::Reservation memory_;
  std::optional<ParityEncoder> parity_;
  FileOffset span_;
  FileOffset last_block_end_;
  /// The earlier archive, while its bytes have yet to be guarded.
  const Container* unguarded_ = nullptr;
};

}  // namespace slpack::archive
