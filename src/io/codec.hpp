#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>

#include "io/decoder_heap.hpp"
#include "util/units.hpp"

namespace slpack::io {

/// What is wrong with compressed data. The decoder adds the file and the format.
class BadData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr const char* kTruncated = "is truncated";
inline constexpr const char* kTrailingGarbage =
    "is followed by garbage; to go on without that, unpack the file with its own program first";

/// A library's decompressor. A file is a series of members: gzip members, xz streams or zstd frames.
class Codec {
 public:
  virtual ~Codec() = default;

  /// Prepares for a member that opens with `first_byte`. False if none can.
  virtual bool start_member(std::uint8_t first_byte) = 0;
  /// Whether zero bytes may follow a member, as when a file was written to tape or in whole blocks.
  [[nodiscard]] virtual bool allows_padding() const { return false; }
  /// Decodes as far as the buffers allow, and drops what it used from the front of both. True once the member
  /// has ended, passed its checks and been delivered.
  virtual bool decode(Bytes& in, MutableBytes& out) = 0;
  /// Called when the file ends between members. Throws BadData if the format forbids an end here.
  virtual void finish() {}
};

/// `heap` must outlive the codec.
[[nodiscard]] std::unique_ptr<Codec> make_gzip_codec();
[[nodiscard]] std::unique_ptr<Codec> make_xz_codec(DecoderHeap& heap);
[[nodiscard]] std::unique_ptr<Codec> make_zstd_codec(DecoderHeap& heap);

}  // namespace slpack::io
