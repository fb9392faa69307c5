#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "archive/search/codes.hpp"

namespace slpack::search {

/// Edit distances of up to K between a pattern and parts of a text, by how far each diagonal reaches with
/// each number of edits (Landau and Vishkin, 1989). That takes K steps a diagonal, and one for each letter
/// that matches. It keeps its buffers between calls, so it is for one thread.
class EditTable {
 public:
  enum class Start { kAnywhere, kAtFirstLetter };

  /// For a text that is `excess` letters longer than the pattern.
  static std::uint64_t memory(std::uint64_t excess, std::uint64_t most) {
    return 3 * sizeof(std::int32_t) * (excess + 2 * most + 3);
  }

  /// `most` is less than the pattern's length.
  void fill(symbols::Alphabet alphabet, Bytes pattern, Bytes text, unsigned most, Start start);

  /// The fewest edits of a match that ends after `end` letters, from the pattern's length less `most` up to
  /// the text's length. It is more than `most` if there is none.
  [[nodiscard]] unsigned edits_at(std::size_t end) const { return edits_[end - first_end_]; }
  /// The least of them all.
  [[nodiscard]] unsigned fewest() const { return fewest_; }

 private:
  std::vector<std::int32_t> reach_;
  std::vector<std::int32_t> next_reach_;
  std::vector<unsigned> edits_;
  std::size_t first_end_ = 0;
  unsigned fewest_ = 0;
};

}  // namespace slpack::search
