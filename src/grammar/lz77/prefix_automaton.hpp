#pragma once

#include "storage/paged_array.hpp"

namespace slpack::lz77 {

/// The Knuth-Morris-Pratt automaton of a pattern that grows, in a paged array at 8 bytes a letter. A state is
/// how many letters of the pattern match, and must be below size() to be used.
class PrefixAutomaton {
 public:
  explicit PrefixAutomaton(storage::Workspace& workspace) : states_(workspace) {}

  [[nodiscard]] std::uint64_t size() const { return states_.size(); }
  void clear() { states_.clear(); }

  void add(std::uint8_t letter) {
    std::uint64_t border = 0;
    if (size() >= 2) {
      const PrefixState last = states_.get(size() - 1);
      border = step(last.border, last.next_letter);
    }
    states_.push_back({border & (~std::uint64_t{0} >> 8), letter});
  }

  /// The length of the longest proper border of the letters that match.
  [[nodiscard]] std::uint64_t border(std::uint64_t state) { return states_.view(state).border; }

  [[nodiscard]] std::uint64_t step(std::uint64_t state, std::uint8_t letter) {
    for (;;) {
      const PrefixState at = states_.view(state);
      if (at.next_letter == letter) return state + 1;
      if (state == 0) return 0;
      state = at.border;
    }
  }

 private:
  struct PrefixState {
    std::uint64_t border : 56;
    std::uint64_t next_letter : 8;
  };

  storage::PagedArray<PrefixState> states_;
};

}  // namespace slpack::lz77
