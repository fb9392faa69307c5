#pragma once

// The entropy coder of factor pages: range ANS (Duda, 2013) over fixed frequencies, beside a stream of plain
// bits. Fixed frequencies let a small page decode on its own with nothing to learn.

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "archive/container/columns.hpp"
#include "text/symbols/packed.hpp"

namespace slpack::archive {

inline constexpr unsigned kScaleBits = 11;
inline constexpr std::uint32_t kScale = 1U << kScaleBits;
inline constexpr std::uint32_t kLowestState = 1U << 16;

/// A symbol, and the context whose frequencies code it.
struct Token {
  std::uint8_t context;
  std::uint8_t symbol;
};

/// A number as a symbol and plain bits. Below 32 it is the symbol; above, four symbols share each power of
/// two.
struct NumberCode {
  std::uint8_t symbol;
  unsigned bits;

  /// `value` is less than 2^61.
  static NumberCode of(std::uint64_t value) {
    if (value < 32) return {static_cast<std::uint8_t>(value), 0};
    const unsigned low_bits = static_cast<unsigned>(std::bit_width(value)) - 3;
    return {static_cast<std::uint8_t>(16 + 4 * low_bits + (value >> low_bits)), low_bits};
  }

  /// The high digits that a symbol stands for, and how many plain bits follow them.
  static std::pair<std::uint64_t, unsigned> start_of(unsigned symbol) {
    const bool small = symbol < 32;
    return {small ? symbol : 4 + symbol % 4, small ? 0 : symbol / 4 - 5};
  }
};

/// Bits, lowest first.
class BitWriter {
 public:
  /// Writes the low `count` bits of `value`.
  void put(std::uint64_t value, unsigned count) {
    for (; count > 32; count -= 32, value >>= 32) put(value, 32);
    pending_ |= (value & ((std::uint64_t{1} << count) - 1)) << pending_bits_;
    for (pending_bits_ += count; pending_bits_ >= 8; pending_bits_ -= 8, pending_ >>= 8) {
      bytes_.push_back(static_cast<std::uint8_t>(pending_));
    }
  }
  /// Pads with zeros to a whole byte, and starts again.
  ByteVector finish() {
    put(0, (8 - pending_bits_) % 8);
    return std::exchange(bytes_, {});
  }

 private:
  ByteVector bytes_;
  std::uint64_t pending_ = 0;
  unsigned pending_bits_ = 0;
};

/// Reads a column without checking each step: the caller asks `overran` at least every 48 bytes.
class BitReader {
 public:
  explicit BitReader(Bytes column) : bytes_(column) {}

  std::uint64_t get(unsigned count) {
    if (count > 56) [[unlikely]] {
      const std::uint64_t low = get(32);
      return low | (get(count - 32) << 32);
    }
    const std::uint64_t word = symbols::load_word(bytes_.data() + at_ / 8) >> (at_ % 8);
    at_ += count;
    return word & ((std::uint64_t{1} << count) - 1);
  }
  /// The number that a NumberCode's symbol starts.
  std::uint64_t number(unsigned symbol) {
    const auto [high, bits] = NumberCode::start_of(symbol);
    return (high << bits) | get(bits);
  }
  [[nodiscard]] bool overran() const { return at_ > 8 * bytes_.size(); }

 private:
  Bytes bytes_;
  std::uint64_t at_ = 0;
};

using SymbolCounts = std::array<std::uint32_t, 256>;

/// The frequencies of the symbols in each context. Those of a context in use add up to kScale.
class Frequencies {
 public:
  struct SlotRange {
    std::uint16_t begin;
    std::uint16_t size;
  };

  /// Fits them to how often each symbol occurs in each context, or to `tokens`.
  explicit Frequencies(std::span<const SymbolCounts> counts);
  Frequencies(std::span<const Token> tokens, unsigned contexts);
  Frequencies(const Columns& columns, unsigned contexts);

  [[nodiscard]] std::vector<ByteVector> to_columns() const;
  [[nodiscard]] ByteVector encode(std::span<const Token> tokens) const;
  [[nodiscard]] std::size_t contexts() const { return contexts_.size(); }
  [[nodiscard]] std::size_t memory() const { return contexts_.size() * sizeof(ContextTable); }

 private:
  friend class TokenReader;

  struct ContextTable {
    std::array<SlotRange, 256> ranges;
    std::array<std::uint8_t, kScale> symbol_at;
  };
  std::vector<ContextTable> contexts_;
};

/// Reads what Frequencies::encode writes. The caller asks `overran` at least every 24 symbols.
class TokenReader {
 public:
  TokenReader(const Frequencies& frequencies, Bytes column)
      : contexts_(frequencies.contexts_.data()),
        state_(static_cast<std::uint32_t>(ByteReader(column).fixed(4))),
        next_(column.data() + 4),
        end_(column.data() + column.size()) {}

  unsigned get(unsigned context) {
    const Frequencies::ContextTable& table = contexts_[context];
    const std::uint32_t slot = state_ % kScale;
    const unsigned symbol = table.symbol_at[slot];
    const Frequencies::SlotRange range = table.ranges[symbol];
    state_ = range.size * (state_ / kScale) + slot - range.begin;
    const std::uint32_t refill = state_ < kLowestState ? 1 : 0;
    std::uint16_t word = 0;
    std::memcpy(&word, next_, sizeof word);
    state_ = (state_ << (16 * refill)) | (word & (0 - refill));
    next_ += std::size_t{2} * refill;
    return symbol;
  }
  [[nodiscard]] bool overran() const { return next_ > end_; }
  /// Whether it has come back to where the encoder started.
  [[nodiscard]] bool finished() const { return next_ == end_ && state_ == kLowestState; }

 private:
  const Frequencies::ContextTable* contexts_;
  std::uint32_t state_;
  const std::uint8_t* next_;
  const std::uint8_t* end_;
};

}  // namespace slpack::archive
