#pragma once

// A grammar's exact rules, as its partial parse tree in post-order (Kurpilyansky 2014, section 7).

#include <functional>
#include <mutex>

#include "archive/page_reader.hpp"
#include "base/copy.hpp"
#include "slp/walk.hpp"

namespace slpack::archive {

/// Writes the rules that `root` reaches. The letters of bases are A, C, G and T.
void write_rules(slp::Slp& slp, slp::Symbol root, symbols::Alphabet alphabet,
                 const std::function<void(Draft)>& write);

/// Adds a text's rules to `slp`, and returns its root. `on_copy`, if set, gets the repeats that they stand
/// for.
slp::Symbol read_rules(PageReader& pages, symbols::Alphabet alphabet, slp::Slp& slp,
                       const std::function<void(const Copy&)>& on_copy = {});

/// The part of a text that is stored as rules. A leaf names a rule but not its length, so the rules are all
/// loaded, into a paged array, when the text is first read. Safe to share between threads, which take turns.
class RuleText {
 public:
  /// The one that the container's other readers use, or else a new one.
  static std::shared_ptr<RuleText> of(PageReader& pages, symbols::Alphabet alphabet);

  RuleText(PageReader& pages, symbols::Alphabet alphabet);

  void read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed, std::uint64_t at);
  /// As Text::list_copies. Short repeats are left out.
  TextPosition list_copies(TextPosition from, std::vector<Copy>& copies);

 private:
  std::mutex mutex_;
  const symbols::Alphabet alphabet_;
  slp::Slp slp_;
  storage::PagedArray<Copy> copies_;
  slp::Symbol root_;
  slp::Expander expander_;
};

}  // namespace slpack::archive
