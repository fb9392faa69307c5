#pragma once

#include <memory>
#include <mutex>

#include "archive/container/page_reader.hpp"
#include "grammar/slp/walk.hpp"
#include "util/copy.hpp"

namespace slpack::archive {

/// The part of a text that is stored as rules. A leaf names a rule but not its length, so the rules are all
/// loaded, into a paged array, when the text is first read. Safe to share between threads, which take turns.
class RuleText {
 public:
  /// The one that the container's other readers use, or else a new one.
  static std::shared_ptr<RuleText> of(PageReader& pages, symbols::Alphabet alphabet);

  RuleText(PageReader& pages, symbols::Alphabet alphabet);

  void read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed, std::uint64_t at);
  /// As TextReader::list_copies. Short repeats are left out.
  TextPosition list_copies(TextPosition from, std::vector<Copy>& copies);

 private:
  /// Each read starts with a walk down from the root. Once those have cost a deep grammar more than balancing
  /// it would, this does so.
  void balance_if_it_pays();

  std::mutex mutex_;
  const symbols::Alphabet alphabet_;
  std::unique_ptr<slp::Slp> slp_;
  storage::PagedArray<Copy> copies_;
  slp::Symbol root_;
  std::unique_ptr<slp::Expander> expander_;
  std::uint64_t descended_ = 0;
};

}  // namespace slpack::archive
