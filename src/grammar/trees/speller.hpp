#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "grammar/trees/literal_store.hpp"
#include "grammar/trees/node_pool.hpp"

namespace slpack::grammar {

/// Turns trees into packed dibits. The nodes of one text are scattered over all that came before it, so a
/// walk in text order would wait for memory at almost every node. This one opens several nodes in each round,
/// and waits for them together.
class Speller {
 public:
  Speller(NodeReader& nodes, LiteralReader& literals) : nodes_(nodes), literals_(literals) {}

  /// Writes the dibits [from, from + count) of a live tree from dibit `at` of `packed` on; at least one.
  void read(Edge tree, std::uint64_t from, std::uint64_t count, std::uint8_t* packed, std::uint64_t at);

 private:
  static constexpr std::size_t kRound = 16;
  static constexpr std::size_t kLeafBatch = 32;

  struct Wanted {
    std::uint64_t from;
    std::uint64_t to;
    std::uint8_t* packed;
    std::uint64_t at;
  };

  void walk(const PlacedTree& top, const Wanted& request);
  void write_leaves(std::size_t count, const Wanted& request);

  NodeReader& nodes_;
  LiteralReader& literals_;
  /// A stack of nodes still to open: at most kRound for each level of the tree.
  std::vector<PlacedTree> waiting_;
  std::array<PlacedTree, kRound> round_;
  std::array<PlacedTree, kLeafBatch + 2 * kRound> leaves_;
};

}  // namespace slpack::grammar
