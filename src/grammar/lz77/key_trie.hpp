#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace slpack::lz77 {

/// Where the letters at a position first occur, as far as they occur earlier at all and a key reaches. That
/// occurrence may overlap the position.
struct KeyMatch {
  std::uint64_t source;
  std::uint64_t length;
};

/// What the order of the keys tells of a position.
struct KeyedPosition {
  std::uint64_t position;
  /// One more than the number of smaller keys.
  std::uint64_t rank;
  /// Whether another position has the same key.
  bool is_repeated;
  KeyMatch match;
};

/// Takes the suffixes in the order of their keys, and walks the trie of those keys from the leaves up. At
/// each node the earliest position below it goes on, and becomes the source of the other branches' earliest.
/// `Take` is called with each KeyedPosition, in no order.
template <typename Take>
class KeyTrie {
 public:
  KeyTrie(std::uint64_t key_length, Take take) : key_length_(key_length), take_(std::move(take)) {}

  /// `shared` is how many letters it has in common with the last. Equal keys come earliest first.
  void add(std::uint64_t position, std::uint64_t shared) {
    ++count_;
    if (shared == key_length_) {
      Branch& first = open_.back();
      first.is_repeated = true;
      settle({position, first.rank, 0, true}, {first.position, shared});
    } else {
      close_below(shared);
      open_.push_back({position, count_, shared, false});
    }
  }

  void finish() {
    close_below(0);
    for (const Branch& branch : open_) settle(branch, {0, 0});
  }

 private:
  /// A finished subtree, by its earliest position.
  struct Branch {
    std::uint64_t position;
    std::uint64_t rank;
    /// Where it parts from the branch before.
    std::uint64_t depth;
    bool is_repeated;
  };

  void close_below(std::uint64_t limit) {
    while (!open_.empty() && open_.back().depth > limit) {
      const std::uint64_t depth = open_.back().depth;
      auto first = open_.end() - 1;
      auto earliest = first;
      while (first->depth == depth) {
        --first;
        earliest = first->position < earliest->position ? first : earliest;
      }
      const Branch node{earliest->position, earliest->rank, first->depth, earliest->is_repeated};
      *earliest = open_.back();
      open_.pop_back();
      for (auto other = first; other != open_.end(); ++other) settle(*other, {node.position, depth});
      *first = node;
      open_.erase(first + 1, open_.end());
    }
  }

  void settle(const Branch& branch, KeyMatch match) {
    take_(KeyedPosition{branch.position, branch.rank, branch.is_repeated, match});
  }

  const std::uint64_t key_length_;
  Take take_;
  std::vector<Branch> open_;
  std::uint64_t count_ = 0;
};

}  // namespace slpack::lz77
