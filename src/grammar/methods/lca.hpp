#pragma once

#include <array>
#include <span>
#include <vector>

#include "grammar/methods/method.hpp"

namespace slpack::methods {

/// A symbol, and its place in the order that decides which pairs are replaced. The place is a hash of how the
/// symbol is made, so it does not depend on when the symbol was first met, which differs between working
/// level by level and working online. Equal places for unequal symbols only make a choice less good.
struct Ranked {
  slp::Symbol symbol;
  std::uint64_t rank;

  static Ranked letter(std::uint8_t letter) { return {letter, letter}; }
  static Ranked pair(slp::Interner& rules, Ranked left, Ranked right) {
    return {rules.pair(left.symbol, right.symbol), storage::hash_words(left.rank, right.rank)};
  }
};

/// Whether the pair at the start of `rest` is replaced. `before` is the symbol before it, if any. Five
/// symbols of `rest` settle it; fewer mean that the text ends there.
bool lca_replaces(const Ranked* before, std::span<const Ranked> rest);

/// The online LCA algorithm (Maruyama, Sakamoto and Takeda, 2012; Kurpilyansky 2014, section 6): a queue for
/// each level, and a dictionary of rules that spills to scratch.
class LcaBuilder final : public Builder {
 public:
  explicit LcaBuilder(slp::Slp& slp) : rules_(slp) {}

  void add(Bytes letters) override;
  /// Afterwards it takes another text, which shares the dictionary.
  slp::Symbol finish() override;

 private:
  static constexpr std::size_t kLookAhead = 5;
  struct Queue {
    Ranked before{};
    std::array<Ranked, kLookAhead> symbols{};
    std::size_t size = 0;
    bool has_started = false;
  };

  /// Takes one symbol or a pair from the front.
  Ranked pop(Queue& queue);
  void push(std::size_t level, Ranked symbol);

  slp::Interner rules_;
  std::vector<Queue> queues_;
};

}  // namespace slpack::methods
