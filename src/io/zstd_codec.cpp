// zstd through libzstd. Boost's own filter takes a truncated file for a whole one, and refuses long windows.

#define ZSTD_STATIC_LINKING_ONLY  // For the custom allocator.
#include <zstd.h>
#include <zstd_errors.h>

#include <new>
#include <string>

#include "io/codec.hpp"

namespace slpack::io {
namespace {

void check(std::size_t status) {
  switch (ZSTD_getErrorCode(status)) {
    case ZSTD_error_no_error:
      return;
    case ZSTD_error_memory_allocation:
      throw std::bad_alloc();
    case ZSTD_error_dictionary_wrong:
      throw BadData("needs a dictionary; unpack it first");
    default:
      throw BadData(std::string("is damaged: ") + ZSTD_getErrorName(status));
  }
}

ZSTD_customMem allocator_of(DecoderHeap& heap) {
  return {[](void* opaque, std::size_t bytes) { return static_cast<DecoderHeap*>(opaque)->allocate(bytes); },
          [](void* opaque, void* address) { static_cast<DecoderHeap*>(opaque)->release(address); }, &heap};
}

class ZstdCodec final : public Codec {
 public:
  explicit ZstdCodec(DecoderHeap& heap)
      : heap_(heap), context_(ZSTD_createDCtx_advanced(allocator_of(heap)), ZSTD_freeDCtx) {
    if (!context_) throw std::bad_alloc();
    check(ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, ZSTD_WINDOWLOG_MAX));
  }

  bool start_member(std::uint8_t first_byte) override {
    produced_ = 0;
    const bool is_skippable = (first_byte & 0xf0) == (ZSTD_MAGIC_SKIPPABLE_START & 0xff);
    return is_skippable || first_byte == (ZSTD_MAGICNUMBER & 0xff);
  }

  bool decode(Bytes& in, MutableBytes& out) override {
    ZSTD_inBuffer source{in.data(), in.size(), 0};
    ZSTD_outBuffer target{out.data(), out.size(), 0};
    const std::size_t left = ZSTD_decompressStream(context_.get(), &target, &source);
    check(left);
    in = in.subspan(source.pos);
    out = out.subspan(target.pos);
    produced_ += target.pos;
    heap_.charge(produced_);
    return left == 0;
  }

 private:
  DecoderHeap& heap_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_;
  /// By this frame. Each frame fills the window from its start.
  std::uint64_t produced_ = 0;
};

}  // namespace

std::unique_ptr<Codec> make_zstd_codec(DecoderHeap& heap) { return std::make_unique<ZstdCodec>(heap); }

}  // namespace slpack::io
