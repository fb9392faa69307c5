#pragma once

#include "archive/container/container.hpp"
#include "storage/file.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {

/// Makes an append all or nothing, by the steps in docs/format.md.
///
/// On some network file systems flock succeeds but holds on one node only. So each step first checks that the
/// file is as the last one left it, and throws if it is not. The file is then left to the other writer.
class AppendTransaction {
 public:
  /// Takes note of the state of `file`, so it must come before the archive is read. It changes nothing yet.
  AppendTransaction(storage::FileSystem& files, storage::File& file);
  AppendTransaction(const AppendTransaction&) = delete;
  AppendTransaction& operator=(const AppendTransaction&) = delete;
  /// Unless committed, puts back the bytes that were there. Should that fail too, the archive still opens as
  /// it was.
  ~AppendTransaction();

  /// Pins the archive's end, and drops whatever an interrupted append left after it.
  void begin(const Container& stored);
  void write(Bytes bytes);
  /// The archive takes the version of its new pages in the same step as their end.
  void commit();

 private:
  [[nodiscard]] ByteVector read_header() const;
  void write_header(const ByteVector& header);
  void check_alone();
  void check_written();
  [[noreturn]] void give_way();

  storage::FileSystem& files_;
  storage::File& file_;
  const ByteVector first_header_;
  ByteVector pinned_header_;
  FileOffset start_;
  /// What the file has, unless another process has written to it.
  ByteVector header_;
  std::uint64_t size_;
  RunningChecksum written_;
  bool is_open_ = false;
  /// After a write that failed, the file may hold any part of it.
  bool is_writing_ = false;
};

}  // namespace slpack::archive
