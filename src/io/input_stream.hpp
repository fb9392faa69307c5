#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "storage/file.hpp"
#include "storage/memory_budget.hpp"
#include "util/units.hpp"

namespace slpack::io {

class ByteSource;

/// The bytes of a plain, gzip, BGZF, bzip2, xz or zstd file, told apart by content. It never seeks, so a pipe
/// will do. Truncation, damage and trailing garbage throw an Error, though wrong bytes may come first: trust
/// them only once the end has been read.
class InputStream {
 public:
  /// What a stream holds besides `decoder_memory`. The caller accounts for it.
  static constexpr std::uint64_t kBufferMemory = 320 * kKiB;

  /// `decoder_memory` is a high-water mark, to be kept across inputs. It grows during reads whenever it does
  /// not cover what the decoder has made resident. It must outlive the stream, and serve one stream at a
  /// time.
  InputStream(std::unique_ptr<storage::File> file, storage::Reservation& decoder_memory);
  InputStream(InputStream&&) noexcept;
  InputStream& operator=(InputStream&&) noexcept;
  ~InputStream();

  /// Fills `into` unless the input ends, and returns the count.
  std::size_t read(MutableBytes into);

  /// Counts the file's own bytes, before unpacking.
  [[nodiscard]] std::uint64_t file_bytes_read() const;
  [[nodiscard]] bool was_compressed() const { return decoder_ != nullptr; }
  [[nodiscard]] const std::string& name() const;

 private:
  class PeekedFile;

  std::unique_ptr<PeekedFile> file_;
  std::unique_ptr<ByteSource> decoder_;
};

}  // namespace slpack::io
