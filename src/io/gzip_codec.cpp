// gzip and BGZF through ISA-L, which inflates about three times as fast as zlib.

#include <isa-l/igzip_lib.h>

#include <array>
#include <limits>

#include "io/codec.hpp"

namespace slpack::io {
namespace {

/// Whether a header's extra field holds the BC subfield that marks a BGZF block.
bool marks_bgzf(Bytes extra) {
  constexpr std::size_t kSubfieldHeader = 4;
  for (std::size_t at = 0; at + kSubfieldHeader <= extra.size();) {
    const std::size_t length = extra[at + 2] | std::size_t{extra[at + 3]} << 8;
    if (extra[at] == 'B' && extra[at + 1] == 'C' && length == 2) return true;
    at += kSubfieldHeader + length;
  }
  return false;
}

class GzipCodec final : public Codec {
 public:
  // Written out, so that the large arrays are not zeroed for every file.
  GzipCodec() { isal_inflate_init(&state_); }

  bool start_member(std::uint8_t first_byte) override {
    isal_inflate_reset(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    header_ = {};
    header_.extra = extra_.data();
    header_.extra_buf_len = static_cast<std::uint32_t>(extra_.size());
    in_header_ = true;
    return first_byte == 0x1f;
  }

  [[nodiscard]] bool allows_padding() const override { return true; }

  bool decode(Bytes& in, MutableBytes& out) override {
    state_.next_in = const_cast<std::uint8_t*>(in.data());  // ISA-L only reads it.
    state_.avail_in = static_cast<std::uint32_t>(in.size());
    state_.next_out = out.data();
    state_.avail_out = static_cast<std::uint32_t>(out.size());
    if (in_header_) read_header();
    if (!in_header_) inflate();
    in = in.last(state_.avail_in);
    out = out.last(state_.avail_out);

    // ISA-L reports success on truncated input too; only this state says that the member is whole.
    if (state_.block_state != ISAL_BLOCK_FINISH) return false;
    bgzf_is_open_ = is_bgzf_ && state_.total_out != 0;
    return true;
  }

  /// BGZF cut between two blocks is valid gzip. Only the lack of its closing empty block shows the loss.
  void finish() override {
    if (bgzf_is_open_) throw BadData("is truncated: it lacks the closing block of BGZF");
  }

 private:
  /// isal_inflate can read a header too, but forgets its place if the header spans two buffers.
  void read_header() {
    const int status = isal_read_gzip_header(&state_, &header_);
    if (status == ISAL_END_INPUT) return;
    if (status != ISAL_DECOMP_OK) throw BadData("is damaged: a header is malformed");
    in_header_ = false;
    is_bgzf_ = marks_bgzf(Bytes(extra_).first(header_.extra_len));
    if (!is_bgzf_) finish();
  }

  void inflate() {
    const int status = isal_inflate(&state_);
    if (status == ISAL_INCORRECT_CHECKSUM) throw BadData("is damaged: a checksum does not match");
    if (status != ISAL_DECOMP_OK) throw BadData("is damaged: a block is malformed");
  }

  inflate_state state_;
  isal_gzip_header header_{};
  std::array<std::uint8_t, std::numeric_limits<std::uint16_t>::max()> extra_;
  bool in_header_ = false;
  bool is_bgzf_ = false;
  bool bgzf_is_open_ = false;
};

}  // namespace

std::unique_ptr<Codec> make_gzip_codec() { return std::make_unique<GzipCodec>(); }

}  // namespace slpack::io
