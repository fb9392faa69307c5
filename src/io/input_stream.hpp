#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>

#include "io/decoder.hpp"
#include "storage/file.hpp"
#include "storage/memory_budget.hpp"
#include "util/units.hpp"

namespace slpack::io {

/// What to read files into in bulk. On AMD's Zen 3, the system copies five times more slowly to an address
/// that is a few bytes further into its page than the source is, and that is where malloc puts a large
/// vector.
struct alignas(64) ReadBuffer : std::array<std::uint8_t, 256 * kKiB> {};

/// The bytes of a plain, gzip, BGZF, bzip2, xz or zstd file, told apart by content. It never seeks, so a pipe
/// will do. Truncation, damage and trailing garbage throw an Error, though wrong bytes may come first: trust
/// them only once the end has been read.
class InputStream {
 public:
  /// What a stream holds besides `decoder_memory`. The caller accounts for it.
  static constexpr std::uint64_t kBufferMemory = 224 * kKiB;
  /// Enough for the first header of a tar.
  static constexpr std::size_t kPeekBytes = 512;

  /// `decoder_memory` is a high-water mark, to be kept across inputs. It grows during reads whenever it does
  /// not cover what the decoder has made resident. It must outlive the stream, and serve one stream at a
  /// time.
  InputStream(std::unique_ptr<storage::File> file, storage::Reservation& decoder_memory);
  /// As the first, for bytes that are no file of their own.
  InputStream(std::unique_ptr<ByteSource> source, std::string name, storage::Reservation& decoder_memory);
  InputStream(InputStream&&) noexcept;
  InputStream& operator=(InputStream&&) noexcept;
  ~InputStream();

  /// Up to kPeekBytes of what the first read will give. Comes before that read.
  [[nodiscard]] Bytes peek();
  /// Fills `into` unless the input ends, and returns the count.
  std::size_t read(MutableBytes into);

  /// Counts the file's own bytes, before unpacking.
  [[nodiscard]] std::uint64_t file_bytes_read() const;
  [[nodiscard]] Compression format() const { return format_; }
  [[nodiscard]] bool was_compressed() const { return decoder_ != nullptr; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  class Peeked;

  void start(std::unique_ptr<ByteSource> source, storage::Reservation& decoder_memory);

  std::string name_;
  Compression format_ = Compression::kNone;
  std::unique_ptr<Peeked> file_;
  std::unique_ptr<Peeked> decoder_;
};

}  // namespace slpack::io
