#include "archive/pages/entropy.hpp"

#include <algorithm>
#include <numeric>

namespace slpack::archive {
namespace {

/// Scales counts to add up to kScale, keeping every symbol that occurs.
SymbolCounts normalise(const SymbolCounts& counts) {
  const std::uint64_t total = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
  SymbolCounts scaled{};
  if (total == 0) return scaled;
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] == 0) continue;
    scaled[i] =
        std::max(1U, static_cast<std::uint32_t>((std::uint64_t{counts[i]} * kScale + total / 2) / total));
    sum += scaled[i];
  }
  // Each step changes the symbol for which it costs least: the gain is count / (frequency +- 1/2).
  while (sum != kScale) {
    const bool raise = sum < kScale;
    std::size_t best = 0;
    double best_worth = -1e300;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (scaled[i] < (raise ? 1U : 2U)) continue;
      const double worth = raise ? counts[i] / (scaled[i] + 0.5) : -(counts[i] / (scaled[i] - 0.5));
      if (worth > best_worth) {
        best_worth = worth;
        best = i;
      }
    }
    scaled[best] = raise ? scaled[best] + 1 : scaled[best] - 1;
    sum = raise ? sum + 1 : sum - 1;
  }
  return scaled;
}

std::vector<SymbolCounts> counts_of(std::span<const Token> tokens, unsigned contexts) {
  std::vector<SymbolCounts> counts(contexts);
  for (const Token token : tokens) ++counts[token.context][token.symbol];
  return counts;
}

}  // namespace

Frequencies::Frequencies(std::span<const Token> tokens, unsigned contexts)
    : Frequencies(counts_of(tokens, contexts)) {}

Frequencies::Frequencies(std::span<const SymbolCounts> counts) : contexts_(counts.size()) {
  for (std::size_t context = 0; context < counts.size(); ++context) {
    const SymbolCounts scaled = normalise(counts[context]);
    std::uint32_t begin = 0;
    for (std::size_t symbol = 0; symbol < scaled.size(); ++symbol) {
      contexts_[context].ranges[symbol] = {static_cast<std::uint16_t>(begin),
                                           static_cast<std::uint16_t>(scaled[symbol])};
      begin += scaled[symbol];
    }
  }
}

Frequencies::Frequencies(const Columns& columns, unsigned contexts) : contexts_(contexts) {
  ByteReader gaps(columns[0]);
  ByteReader sizes(columns[1]);
  for (ContextTable& context : contexts_) {
    std::uint64_t symbol = 0;
    std::uint64_t begin = 0;
    for (std::uint64_t gap = gaps.varint(); gap != 0; gap = gaps.varint()) {
      const std::uint64_t size = sizes.varint();
      require(gap <= context.ranges.size() - symbol && size != 0 && size <= kScale - begin,
              "a model is out of range");
      symbol += gap;
      context.ranges[symbol - 1] = {static_cast<std::uint16_t>(begin), static_cast<std::uint16_t>(size)};
      std::fill_n(context.symbol_at.begin() + static_cast<std::ptrdiff_t>(begin), size,
                  static_cast<std::uint8_t>(symbol - 1));
      begin += size;
    }
    require(begin == 0 || begin == kScale, "a model does not add up");
  }
}

std::vector<ByteVector> Frequencies::to_columns() const {
  std::vector<ByteVector> columns(2);
  for (const ContextTable& context : contexts_) {
    std::size_t previous = 0;
    for (std::size_t symbol = 0; symbol < context.ranges.size(); ++symbol) {
      if (context.ranges[symbol].size == 0) continue;
      put_varint(columns[0], symbol + 1 - previous);
      put_varint(columns[1], context.ranges[symbol].size);
      previous = symbol + 1;
    }
    put_varint(columns[0], 0);
  }
  return columns;
}

ByteVector Frequencies::encode(std::span<const Token> tokens) const {
  // The coder works as a stack, so both the tokens and the bytes go backwards.
  ByteVector out;
  const auto push = [&out](std::uint32_t word) {
    out.push_back(static_cast<std::uint8_t>(word >> 8));
    out.push_back(static_cast<std::uint8_t>(word));
  };
  std::uint32_t state = kLowestState;
  for (std::size_t i = tokens.size(); i-- > 0;) {
    const SlotRange range = contexts_[tokens[i].context].ranges[tokens[i].symbol];
    if (state >> (32 - kScaleBits) >= range.size) {
      push(state);
      state >>= 16;
    }
    state = state / range.size * kScale + state % range.size + range.begin;
  }
  push(state >> 16);
  push(state);
  return {out.rbegin(), out.rend()};
}

}  // namespace slpack::archive
