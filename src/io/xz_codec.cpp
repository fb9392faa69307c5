// xz through liblzma. Boost's own filter hides the allocator, so its memory could not be accounted for.

#include <lzma.h>

#include <limits>
#include <new>

#include "io/codec.hpp"

namespace slpack::io {
namespace {

void check(lzma_ret status) {
  // LZMA_BUF_ERROR only says that a call made no progress.
  if (status == LZMA_OK || status == LZMA_STREAM_END || status == LZMA_BUF_ERROR) return;
  if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
  if (status == LZMA_OPTIONS_ERROR) throw BadData("is damaged, or uses a filter that liblzma lacks");
  throw BadData("is damaged");
}

class XzCodec final : public Codec {
 public:
  explicit XzCodec(DecoderHeap& heap) : heap_(heap) {
    allocator_.alloc = [](void* opaque, std::size_t count, std::size_t bytes) {
      return static_cast<DecoderHeap*>(opaque)->allocate(count * bytes);
    };
    allocator_.free = [](void* opaque, void* address) {
      static_cast<DecoderHeap*>(opaque)->release(address);
    };
    allocator_.opaque = &heap;
    stream_.allocator = &allocator_;
  }
  XzCodec(const XzCodec&) = delete;
  XzCodec& operator=(const XzCodec&) = delete;
  ~XzCodec() override { lzma_end(&stream_); }

  bool start_member(std::uint8_t first_byte) override {
    // The format allows zeros between streams, in fours.
    padding_left_ = first_byte == 0 ? 4 : 0;
    if (padding_left_ > 0) return true;
    check(lzma_stream_decoder(&stream_, std::numeric_limits<std::uint64_t>::max(), 0));
    return first_byte == 0xfd;
  }

  bool decode(Bytes& in, MutableBytes& out) override {
    if (padding_left_ > 0) return skip_padding(in);
    stream_.next_in = in.data();
    stream_.avail_in = in.size();
    stream_.next_out = out.data();
    stream_.avail_out = out.size();
    const lzma_ret status = lzma_code(&stream_, LZMA_RUN);
    check(status);
    in = in.last(stream_.avail_in);
    out = out.last(stream_.avail_out);
    heap_.charge(stream_.total_out);
    return status == LZMA_STREAM_END;
  }

 private:
  bool skip_padding(Bytes& in) {
    for (; padding_left_ > 0 && !in.empty(); --padding_left_, in = in.subspan(1)) {
      if (in.front() != 0) throw BadData(kTrailingGarbage);
    }
    return padding_left_ == 0;
  }

  DecoderHeap& heap_;
  lzma_allocator allocator_{};
  lzma_stream stream_{};
  int padding_left_ = 0;
};

}  // namespace

std::unique_ptr<Codec> make_xz_codec(DecoderHeap& heap) { return std::make_unique<XzCodec>(heap); }

}  // namespace slpack::io
