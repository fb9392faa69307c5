#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grammar/trees/node_pool.hpp"
#include "grammar/trees/read_prices.hpp"

namespace slpack::grammar {

/// Takes a few copies apart into the leaves and the subtrees, none to be rebuilt, that cover them. All go
/// down a level before any goes down the next, so that their cache misses and page faults overlap.
class SpanFinder {
 public:
  explicit SpanFinder(NodePool& pool) : nodes_(pool) {}

  void add_text(std::uint64_t length) { add(Edge::leaf(0, length), 0, 0); }
  /// The symbols [from, to) of a leaf or a sealed tree.
  void add(Edge tree, std::uint64_t from, std::uint64_t to) { parts_.push_back({tree, from, to}); }
  /// The ranges that wait.
  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  /// Turns those from the `first` on into their reverse complement.
  void reverse_from(std::size_t first);
  /// The priced spans of all that was added since the last call, in order. They last until the next.
  [[nodiscard]] std::span<Span> take();

 private:
  /// A range of a tree, which is empty for new text. Parts are linked in the order of the text.
  struct OpenPart {
    Edge tree;
    std::uint64_t from = 0;
    std::uint64_t to = 0;
    std::uint32_t next = 0;

    [[nodiscard]] bool must_open() const {
      // Without branches, which could not be foretold.
      const bool is_node = tree.height() != 0;
      const bool is_cut = to - from != tree.length();
      const bool is_rebuilt = ReadPrices::is_rebuilt(tree);
      return is_node & (is_cut | is_rebuilt);
    }
  };

  void prefetch_level();
  void open_level();

  NodeReader nodes_;
  ReadPrices prices_;
  std::vector<OpenPart> parts_;
  /// The parts to open now, and those to open next.
  std::vector<std::uint32_t> level_;
  std::vector<std::uint32_t> below_;
  std::vector<std::uint64_t> pages_;
  std::vector<Span> spans_;
};

}  // namespace slpack::grammar
