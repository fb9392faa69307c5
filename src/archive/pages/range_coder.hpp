#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "util/serial.hpp"

namespace slpack::archive {

// A binary arithmetic coder whose probabilities learn as they go, for pages whose rows predict each other.
//
// The encoder and the decoder have one interface: `code` takes the value to write, which the decoder ignores,
// and returns the value. A model is therefore written once, as a template over its coder.

/// The chance that the next bit is 1. It starts as the share of ones so far, and later forgets slowly.
class BitModel {
 public:
  /// In 65,536ths, and never so near either end that a bit costs over 11 bits.
  [[nodiscard]] std::uint32_t chance() const { return chance_; }
  void learn(bool bit) {
    constexpr int kMargin = 32;
    constexpr int kSlowest = 256;
    chance_ =
        static_cast<std::uint16_t>(chance_ + ((bit ? 0x10000 - kMargin : kMargin) - chance_) / divisor_);
    if (divisor_ < kSlowest) ++divisor_;
  }

 private:
  std::uint16_t chance_ = 0x8000;
  std::uint16_t divisor_ = 2;
};

/// What the two coders share: the interval, and the ways to code a bit. `Coder` says which half holds it.
template <typename Coder>
class RangeCoder {
 public:
  bool code(BitModel& model, bool bit) {
    bit = code_at(model.chance(), bit);
    model.learn(bit);
    return bit;
  }
  /// With a chance from 1 to 65,535, in 65,536ths.
  bool code_at(std::uint32_t chance, bool bit) {
    auto& coder = static_cast<Coder&>(*this);
    const auto middle = static_cast<std::uint32_t>(low_ + ((std::uint64_t{high_ - low_} * chance) >> 16));
    bit = coder.choose(middle, bit);
    high_ = bit ? middle : high_;
    low_ = bit ? low_ : middle + 1;
    for (; (low_ ^ high_) >> 24 == 0; low_ <<= 8, high_ = high_ << 8 | 0xFF)
      coder.shift(static_cast<std::uint8_t>(low_ >> 24));
    return bit;
  }

 protected:
  std::uint32_t low_ = 0;
  std::uint32_t high_ = ~std::uint32_t{0};
};

class RangeEncoder : public RangeCoder<RangeEncoder> {
 public:
  static constexpr bool kDecodes = false;

  /// The decoder reads zeros past the end, so one more byte is enough.
  ByteVector finish() {
    shift(static_cast<std::uint8_t>((low_ >> 24) + 1));
    return std::move(bytes_);
  }

 private:
  friend class RangeCoder<RangeEncoder>;
  static bool choose(std::uint32_t /*middle*/, bool bit) { return bit; }
  void shift(std::uint8_t byte) { bytes_.push_back(byte); }

  ByteVector bytes_;
};

/// Any bytes decode to something, without end, so the caller bounds the rows and checks them.
class RangeDecoder : public RangeCoder<RangeDecoder> {
 public:
  static constexpr bool kDecodes = true;

  explicit RangeDecoder(Bytes bytes) : bytes_(bytes) {
    for (std::size_t i = 0; i < sizeof value_; ++i) shift(0);
  }

 private:
  friend class RangeCoder<RangeDecoder>;
  [[nodiscard]] bool choose(std::uint32_t middle, bool /*bit*/) const { return value_ <= middle; }
  void shift(std::uint8_t /*byte*/) {
    value_ = value_ << 8 | (next_ < bytes_.size() ? bytes_[next_] : 0U);
    ++next_;
  }

  Bytes bytes_;
  std::size_t next_ = 0;
  std::uint32_t value_ = 0;
};

/// A value of kBits bits, highest first, each in the context of those before it.
template <unsigned kBits>
class SymbolModel {
 public:
  template <typename Coder>
  unsigned code(Coder& coder, unsigned value, unsigned bits = kBits) {
    unsigned node = 1;
    for (unsigned i = bits; i-- > 0;)
      node = 2 * node + (coder.code(nodes_[node], (value >> i & 1) != 0) ? 1 : 0);
    return node - (1U << bits);
  }

 private:
  std::array<BitModel, std::size_t{1} << kBits> nodes_;
};

/// Any number below 2^64 - 1. One more than it has a width, and then digits, of which the first few are
/// modelled.
class NumberModel {
 public:
  template <typename Coder>
  std::uint64_t code(Coder& coder, std::uint64_t value) {
    ++value;
    const unsigned width = widths_.code(coder, static_cast<unsigned>(std::bit_width(value | 1)) - 1);
    const unsigned modelled = std::min(width, kModelledDigits);
    unsigned plain = width - modelled;
    std::uint64_t result =
        1U << modelled | digits_[width].code(coder, static_cast<unsigned>(value >> plain), modelled);
    while (plain-- > 0) result = 2 * result + (coder.code_at(0x8000, (value >> plain & 1) != 0) ? 1 : 0);
    return result - 1;
  }

 private:
  static constexpr unsigned kModelledDigits = 3;

  SymbolModel<6> widths_;
  std::array<SymbolModel<kModelledDigits>, 64> digits_;
};

/// 0, -1, 1, -2, ... as 0, 1, 2, 3, ..., in the arithmetic of 64 bits.
constexpr std::uint64_t zigzag(std::uint64_t value) { return (value << 1) ^ (0 - (value >> 63)); }
constexpr std::uint64_t unzigzag(std::uint64_t value) { return (value >> 1) ^ (0 - (value & 1)); }

}  // namespace slpack::archive
