#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/decoder.hpp"
#include "storage/file.hpp"
#include "storage/memory_budget.hpp"
#include "util/units.hpp"

namespace slpack::io {

/// What to read files into in bulk. On AMD's Zen 3, the system copies five times more slowly to an address
/// that is a few bytes further into its page than the source is, and that is where malloc puts a large
/// vector.
struct alignas(64) ReadBuffer : std::array<std::uint8_t, 256 * kKiB> {};

/// The bytes of a plain, gzip, BGZF, bzip2, xz or zstd file, told apart by content, and unpacked again if
/// they are compressed again. It never seeks, so a pipe will do. Truncation, damage and trailing garbage
/// throw an Error, though wrong bytes may come first: trust them only once the end has been read.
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

  /// The file, if the stream is just its bytes and they can be read at any offset. Otherwise null.
  [[nodiscard]] storage::File* plain_file() const { return was_compressed() ? nullptr : seekable_; }
  /// Counts the file's own bytes, before unpacking.
  [[nodiscard]] std::uint64_t file_bytes_read() const;
  /// Of the file itself.
  [[nodiscard]] Compression format() const { return format_; }
  [[nodiscard]] bool was_compressed() const { return format_ != Compression::kNone; }
  /// The most that it asks of `decoder_memory` until it has given `produced` bytes, if that can be told.
  [[nodiscard]] std::optional<std::uint64_t> most_memory(std::uint64_t produced) const;

  struct Contents {
    std::uint64_t checksum = 0;
    std::uint64_t bytes = 0;
  };
  /// What unpacking just once gives, if the file is compressed more often. To be asked once, at the end.
  [[nodiscard]] std::optional<Contents> unpacked_once();
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  class Peeked;

  void start(std::unique_ptr<ByteSource> source, storage::Reservation& decoder_memory);
  void add_decoder(Compression format);
  /// The layer that gives the stream's bytes. Finding it takes a decoder's memory, so it waits for the first
  /// read.
  Peeked& innermost();

  std::string name_;
  storage::File* seekable_ = nullptr;
  Compression format_ = Compression::kNone;
  std::unique_ptr<DecoderMemory> memory_;
  /// The file, and then each decoder, which reads the one before.
  std::vector<std::unique_ptr<Peeked>> layers_;
  bool has_all_layers_ = false;
};

}  // namespace slpack::io
