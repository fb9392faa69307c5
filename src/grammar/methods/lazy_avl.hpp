#pragma once

#include <vector>

#include "grammar/methods/from_factors.hpp"
#include "grammar/trees/forest.hpp"
#include "grammar/trees/joiner.hpp"
#include "util/copy.hpp"

namespace slpack::methods {

/// Rytter's construction, arranged to make few rules and to touch few pages.
///
/// - Finished groups are sealed into a forest, so no spine is rewritten and no cold count is touched.
/// - A copy is not made into one tree. The subtrees that cover its source join the group as pieces of their
///   own, much as in Kempa and Langmead's lazy AVL grammar (2021), and the schedule pairs each with its like.
/// - With reuse, every word of up to q letters has one tree, found in a dictionary by its parts and never by
///   a fingerprint. Short copies, and the ragged ends of long ones, are spelled in such words and read no
///   source.
class LazyAvl {
 public:
  /// Fills its second argument with the text from a position on.
  using ReadText = std::function<void(TextPosition, MutableBytes)>;

  /// `length` and `entropy` set q, so that words are few beside the text.
  LazyAvl(const Job& job, const Settings::Grammar& settings, std::uint64_t length, double entropy,
          ReadText read_text);

  /// Takes the text from where it has got to up to `stop`, as letters.
  void add_letters(TextPosition stop);
  /// Also takes the letters before it. A copy that is better spelled is left for the next call to take as
  /// letters.
  void add_copy(const Copy& copy);
  slp::Symbol finish();

 private:
  /// A whole subtree, or if that is empty, so many letters.
  struct Part {
    grammar::Edge tree;
    std::uint64_t length;
  };

  void collect(grammar::Edge tree, std::uint64_t from, std::uint64_t to);
  void spell(bool all);
  grammar::Edge word(Bytes letters);
  void add_piece(grammar::Edge tree);
  void close_group();

  const Job& job_;
  const Stopwatch stopwatch_;
  const ReadText read_text_;
  const bool reuse_;
  const std::uint64_t word_length_;
  const std::size_t group_size_;
  grammar::NodePool pool_;
  std::unique_ptr<grammar::TreePolicy> policy_;
  grammar::Joiner joiner_;
  grammar::Forest forest_;
  storage::PagedTable<storage::KeyedEntry<grammar::Edge>> words_;
  std::vector<grammar::NodeRef> pieces_;
  std::vector<Part> parts_;
  std::vector<std::uint8_t> letters_;
  /// The text is pieces up to `joined_`, and letters still to be spelled from there to `end_`.
  TextPosition joined_;
  TextPosition end_;
};

}  // namespace slpack::methods
