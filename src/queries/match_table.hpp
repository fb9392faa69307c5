#pragma once

#include "queries/work.hpp"
#include "storage/paged_table.hpp"

namespace slpack::queries {

/// The table of progressions (Lifshits 2007, section 3.1). For a rule of the pattern and a rule of the text,
/// the occurrences that cross the text rule's cut are one arithmetic progression. Entries are computed when
/// first needed and kept in a paged table; at worst all n m of them, each by a few searches down the text.
///
/// Pattern and text are symbols of one grammar of balanced pairs, which may grow between calls.
class MatchTable {
 public:
  MatchTable(slp::Slp& slp, Work& work) : slp_(slp), work_(work), entries_(slp.workspace()) {}

  /// The starts of the occurrences that have letters on both sides of a rule's cut.
  Progression crossing(slp::Symbol pattern, slp::Symbol rule);

  /// The local search: the starts from `least` to `most`, which are less than the pattern's length apart.
  Progression starting_in(slp::Symbol pattern, slp::Symbol text, std::uint64_t least, std::uint64_t most);

  bool occurs_at(slp::Symbol pattern, slp::Symbol text, std::uint64_t offset) {
    return starting_in(pattern, text, offset, offset).count != 0;
  }

  /// What one pattern's occurrences in a whole text come to.
  struct Summary {
    std::uint64_t count = 0;
    std::uint64_t first = 0;
    std::uint64_t last = 0;
    /// Whether some letter between the first and the last lies in none of them.
    bool has_gap = false;
  };
  Summary summarise(slp::Symbol pattern, const BalancedText& text);

 private:
  Progression compute(slp::Symbol pattern, slp::Symbol rule);
  /// Those of `starts` at which the pattern's shorter part fits, given that its longer part does.
  Progression with_shorter_part(const slp::Rule& pattern, slp::Symbol text, const Progression& starts);

  slp::Slp& slp_;
  Work& work_;
  storage::PagedTable<storage::KeyedEntry<Progression>> entries_;
};

}  // namespace slpack::queries
