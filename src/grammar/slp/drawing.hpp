#pragma once

#include <string>
#include <vector>

#include "grammar/slp/balance.hpp"

namespace slpack::slp {

/// The top of a derivation tree, laid out. Leaves are in the order of the text, one to a column.
struct Drawing {
  static constexpr std::size_t kMostLeaves = 256;
  static constexpr std::uint64_t kMostDepth = 256;

  struct Vertex {
    enum class Glyph { kLetter, kRule, kAdded, kCut };

    /// Printable ASCII; other letters are spelled as \xNN.
    std::string label;
    Glyph kind;
    double column;
    std::uint64_t row;
    /// The root is its own parent.
    std::size_t parent;
    /// Whether the edge from the parent lies on a path.
    bool is_on_path;
  };

  /// Cuts the tree at `depth`, or higher if it would be too large. A short run is drawn in full.
  Drawing(Slp& slp, Symbol root, Paths kind, std::uint64_t depth);

  std::vector<Vertex> nodes;
  std::size_t columns = 0;
  std::uint64_t rows = 0;
  /// Says where the tree was cut. Empty if it is whole.
  std::string notice;
};

std::string to_tikz(const Drawing& drawing);
std::string to_dot(const Drawing& drawing);
std::string to_svg(const Drawing& drawing);

}  // namespace slpack::slp
