#include "archive/container/columns.hpp"

#include <zstd.h>

#include <algorithm>
#include <new>

#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

constexpr std::size_t kMaxColumns = 32;
/// A zstd frame's own bytes outweigh what it saves on less than this.
constexpr std::size_t kWorthPacking = 24;

}  // namespace

ColumnPacker::ColumnPacker(bool best) : context_(ZSTD_createCCtx()), best_(best) {
  if (!context_) throw std::bad_alloc();
}

void ColumnPacker::FreePacker::operator()(ZSTD_CCtx_s* context) const { ZSTD_freeCCtx(context); }

void ColumnPacker::configure(ColumnCoding coding) {
  const auto set = [this](ZSTD_cParameter name, int value) {
    ZSTD_CCtx_setParameter(context_.get(), name, value);
  };
  ZSTD_CCtx_reset(context_.get(), ZSTD_reset_session_and_parameters);
  set(ZSTD_c_contentSizeFlag, 0);
  if (coding == ColumnCoding::kBases) {
    // The parser has taken the matches, so what is left to gain is Huffman coding, and short periods.
    set(ZSTD_c_compressionLevel, 1);
    set(ZSTD_c_minMatch, 7);
    return;
  }
  set(ZSTD_c_compressionLevel, best_ ? 16 : 7);
  // These tables are what keeps the context within kMemory.
  set(ZSTD_c_hashLog, 17);
  set(ZSTD_c_chainLog, 17);
}

void ColumnPacker::pack(PendingPage& pending) {
  if (pending.coding != ColumnCoding::kNone) configure(pending.coding);
  for (const ByteVector& column : pending.columns) {
    Bytes stored = column;
    if (pending.coding != ColumnCoding::kNone && column.size() >= kWorthPacking) {
      frame_.resize(std::max(frame_.size(), ZSTD_compressBound(column.size())));
      const std::size_t size =
          ZSTD_compress2(context_.get(), frame_.data(), frame_.size(), column.data(), column.size());
      if (ZSTD_isError(size) != 0) throw Error(std::string("zstd failed: ") + ZSTD_getErrorName(size));
      if (size < column.size()) stored = Bytes(frame_).first(size);
    }
    put_varint(pending.body, column.size());
    put_varint(pending.body, column.size() - stored.size());
    put_bytes(pending.body, stored);
  }
  pending.columns.clear();
}

std::size_t estimate_packed_size(std::span<const ByteVector> columns) {
  std::size_t total = 0;
  for (const ByteVector& column : columns) {
    // A frame that is no smaller than its column does not fit, and the column is then stored as it is.
    ByteVector frame(column.size() >= kWorthPacking ? column.size() : 0);
    const std::size_t size = frame.empty()
                                 ? column.size()
                                 : ZSTD_compress(frame.data(), frame.size(), column.data(), column.size(), 1);
    total += 2 + (ZSTD_isError(size) != 0 ? column.size() : size);
  }
  return total;
}

void ColumnUnpacker::FreeUnpacker::operator()(ZSTD_DCtx_s* context) const { ZSTD_freeDCtx(context); }

Columns ColumnUnpacker::unpack(Bytes body, unsigned version) {
  struct Stored {
    std::uint64_t size;
    Bytes bytes;
  };
  std::vector<Stored> stored;
  std::uint64_t total = 0;
  for (ByteReader in(body); !in.done();) {
    const std::uint64_t size = in.varint();
    const std::uint64_t saved = in.varint();
    total = checked_add(total, size);
    require(saved <= size && total <= kMaxPageSize && stored.size() < kMaxColumns, "a page is too large");
    stored.push_back({size, in.bytes(size - saved)});
  }

  Columns columns;
  columns.version_ = version;
  columns.bytes_.grow_to(total);
  std::uint8_t* out = columns.bytes_.data();
  for (const auto& [size, bytes] : stored) {
    if (bytes.size() == size) {
      std::copy(bytes.begin(), bytes.end(), out);
    } else {
      if (!context_) context_.reset(ZSTD_createDCtx());
      if (!context_) throw std::bad_alloc();
      require(ZSTD_decompressDCtx(context_.get(), out, size, bytes.data(), bytes.size()) == size,
              "a column does not unpack");
    }
    columns.columns_.emplace_back(out, size);
    out += size;
  }
  return columns;
}

}  // namespace slpack::archive
