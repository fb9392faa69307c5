#include "io/deflater.hpp"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <array>

#include "slpack/error.hpp"
#include "util/serial.hpp"

namespace slpack::io {
namespace {

/// Small enough that a BGZF block stays within 64 KiB even if its bytes do not compress.
constexpr std::size_t kBlockBytes = 0xFF00;
/// A gzip header with the extra field "BC", whose two bytes, the block's size less one, follow it.
constexpr std::array<std::uint8_t, 16> kBgzfHeader = {0x1F, 0x8B, 8, 4, 0,   0,   0, 0,
                                                      0,    0xFF, 6, 0, 'B', 'C', 2, 0};
/// The deflate stream of no bytes, as the block that ends a BGZF file must spell it.
constexpr std::array<std::uint8_t, 2> kNothingDeflated = {3, 0};

}  // namespace

struct Deflater::State {
  void start() {
    isal_deflate_init(&stream);
    stream.level = 1;
    stream.level_buf = tables.data();
    stream.level_buf_size = static_cast<std::uint32_t>(tables.size());
    stream.gzip_flag = bgzf ? IGZIP_DEFLATE : IGZIP_GZIP;
  }

  /// Deflates `pending`, and gives each part of the result to `use`.
  template <typename Use>
  void deflate(bool is_last, const storage::File& file, const Use& use) {
    stream.next_in = pending.data();
    stream.avail_in = static_cast<std::uint32_t>(pending.size());
    stream.end_of_stream = is_last ? 1 : 0;
    do {
      stream.next_out = deflated.data();
      stream.avail_out = static_cast<std::uint32_t>(deflated.size());
      if (isal_deflate(&stream) != COMP_OK) throw Error(file.name(), "deflate failed");
      use(Bytes(deflated).first(deflated.size() - stream.avail_out));
    } while (stream.avail_in != 0 || (is_last && stream.internal_state.state != ZSTATE_END));
    if (is_last) start();
  }

  void write_block(storage::File& file) {
    ByteVector body;
    if (pending.empty()) {
      put_bytes(body, kNothingDeflated);
    } else {
      deflate(true, file, [&](Bytes part) { put_bytes(body, part); });
    }
    if (body.size() > pending.size() + 5) {  // One stored deflate block is smaller.
      body = {1};
      put_fixed(body, pending.size() | (~pending.size() << 16), 4);
      put_bytes(body, pending);
    }
    ByteVector block(kBgzfHeader.begin(), kBgzfHeader.end());
    put_fixed(block, kBgzfHeader.size() + 2 + body.size() + 8 - 1, 2);
    put_bytes(block, body);
    put_fixed(block, crc32_gzip_refl(0, pending.data(), pending.size()), 4);
    put_fixed(block, pending.size(), 4);
    file.write(block);
  }

  void flush(bool is_last, storage::File& file) {
    if (bgzf) {
      write_block(file);
    } else {
      deflate(is_last, file, [&](Bytes part) { file.write(part); });
    }
    pending.clear();
  }

  bool bgzf = false;
  isal_zstream stream{};
  ByteVector tables = ByteVector(ISAL_DEF_LVL1_DEFAULT);
  ByteVector deflated = ByteVector(2 * kBlockBytes);
  ByteVector pending;
};

Deflater::Deflater(bool bgzf) : state_(std::make_unique<State>()) {
  state_->bgzf = bgzf;
  state_->start();
}

Deflater::~Deflater() = default;

void Deflater::write(Bytes bytes, storage::File& file) {
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), kBlockBytes - state_->pending.size());
    put_bytes(state_->pending, bytes.first(count));
    bytes = bytes.subspan(count);
    if (state_->pending.size() == kBlockBytes) state_->flush(false, file);
  }
}

void Deflater::finish(storage::File& file) {
  if (state_->bgzf && !state_->pending.empty()) state_->flush(false, file);
  state_->flush(true, file);
}

}  // namespace slpack::io
