#pragma once

// A page of rows is a list of columns: byte strings, each stored as it is or as a zstd frame.

#include <cstdint>
#include <memory>
#include <vector>

#include "archive/container/format.hpp"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace slpack::archive {

/// How hard to try to shrink a page's columns.
enum class ColumnCoding : std::uint8_t { kNone, kBases, kBytes, kRows };

/// A page on its way to the file.
struct PendingPage {
  /// A page of the version that is written.
  template <typename Extent>
  static PendingPage of(TableOf<Extent> table, ColumnCoding coding, const Extents<Extent>& extents,
                        std::vector<ByteVector> columns = {}) {
    return {table, coding, extents.values, std::move(columns)};
  }

  Table table;
  ColumnCoding coding;
  AnyExtents extents{};
  std::vector<ByteVector> columns;
  /// Takes the place of `columns` once they are packed.
  ByteVector body;
  /// That of the archive it was copied from, if it was.
  unsigned version = kFormatVersion;
};

/// Finished pages, in the order in which they are to be written.
class Outbox {
 public:
  void add(PendingPage pending) {
    bytes_ += pending.body.capacity();
    for (const ByteVector& column : pending.columns) bytes_ += column.capacity();
    pages_.push_back(std::move(pending));
  }
  [[nodiscard]] std::vector<PendingPage>& pages() { return pages_; }
  /// Memory held by the columns that were added.
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  std::vector<PendingPage> pages_;
  std::uint64_t bytes_ = 0;
};

/// Varints in two columns, first bytes and later bytes, because their statistics differ.
struct NumberColumns {
  ByteVector first;
  ByteVector later;

  void add(std::uint64_t value) {
    first.push_back(static_cast<std::uint8_t>(value < 0x80 ? value : value | 0x80));
    if (value >= 0x80) put_varint(later, value >> 7);
  }
  void move_to(std::vector<ByteVector>& columns) {
    columns.push_back(std::exchange(first, {}));
    columns.push_back(std::exchange(later, {}));
  }
};

class NumberReader {
 public:
  NumberReader(Bytes first, Bytes later) : first_(first), later_(later) {}

  [[nodiscard]] std::size_t remaining() const { return first_.rest().size(); }

  std::uint64_t next() {
    const std::uint8_t low = first_.byte();
    if (low < 0x80) return low;
    const std::uint64_t high = later_.varint();
    require(high >> 57 == 0, "a number overflows");
    return (high << 7) | (low & 0x7FU);
  }

 private:
  ByteReader first_;
  ByteReader later_;
};

/// Turns a pending page's columns into its body. One for each thread.
class ColumnPacker {
 public:
  static constexpr std::uint64_t kMemory = 4 * kMiB;

  explicit ColumnPacker(bool best);
  void pack(PendingPage& pending);

 private:
  struct FreePacker {
    void operator()(ZSTD_CCtx_s* context) const;
  };
  void configure(ColumnCoding coding);

  std::unique_ptr<ZSTD_CCtx_s, FreePacker> context_;
  bool best_;
  ByteVector frame_;
};

/// About what a ColumnPacker would make of them, for choosing between forms of a page.
std::size_t estimate_packed_size(std::span<const ByteVector> columns);

/// The columns of a page. Each has symbols::kSlack readable bytes on either side.
class Columns {
 public:
  [[nodiscard]] Bytes operator[](std::size_t i) const {
    require(i < columns_.size(), "a page lacks a column");
    return columns_[i];
  }
  /// Of their archive. A decoder refuses what this version does not have.
  [[nodiscard]] unsigned version() const { return version_; }
  [[nodiscard]] std::size_t size() const { return columns_.size(); }
  [[nodiscard]] auto begin() const { return columns_.begin(); }
  [[nodiscard]] auto end() const { return columns_.end(); }
  [[nodiscard]] NumberReader numbers(std::size_t i) const { return {(*this)[i], (*this)[i + 1]}; }
  [[nodiscard]] std::size_t memory() const { return bytes_.bytes(); }

  Columns() = default;
  Columns(Columns&&) = default;
  Columns& operator=(Columns&&) = default;

 private:
  friend class ColumnUnpacker;

  symbols::PackedBuffer bytes_;
  std::vector<Bytes> columns_;
  unsigned version_ = 0;
};

/// Turns a page's body into its columns. One for each thread.
class ColumnUnpacker {
 public:
  Columns unpack(Bytes body, unsigned version);

 private:
  struct FreeUnpacker {
    void operator()(ZSTD_DCtx_s* context) const;
  };
  std::unique_ptr<ZSTD_DCtx_s, FreeUnpacker> context_;
};

}  // namespace slpack::archive
