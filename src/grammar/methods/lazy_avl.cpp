#include "grammar/methods/lazy_avl.hpp"

#include <algorithm>
#include <cmath>

namespace slpack::methods {
namespace {

using grammar::Edge;

constexpr std::uint32_t kMaxRoots = 32768;

/// Such that there are about a hundredth as many likely words as letters in the text.
std::uint64_t word_length_for(std::uint64_t length, double entropy) {
  const double bits = std::log2(static_cast<double>(length + 1)) - 6.5;
  return static_cast<std::uint64_t>(std::clamp(bits / std::max(entropy, 1.0), 1.0, 16.0));
}

/// Tells a leaf from a node of the same target.
std::uint64_t key_of(Edge tree) { return 2 * tree.target() + (tree.is_leaf() ? 1 : 0); }

}  // namespace

LazyAvl::LazyAvl(const Job& job, const Settings::Grammar& settings, std::uint64_t length, double entropy,
                 ReadText read_text)
    : job_(job),
      read_text_(std::move(read_text)),
      reuse_(settings.reuse),
      word_length_(reuse_ ? word_length_for(length, entropy) : 1),
      group_size_(grammar::group_size(settings)),
      pool_(job.workspace, node_cache(job)),
      policy_(grammar::make_avl_policy(pool_)),
      joiner_(job.workspace.budget, *policy_, settings, std::max<std::size_t>(group_size_, 64)),
      forest_(job.workspace.budget, pool_, *policy_, kMaxRoots),
      words_(job.workspace) {}

void LazyAvl::add_letters(TextPosition stop) {
  constexpr std::uint64_t kAtOnce = 64 * kKiB;
  while (end_ < stop) {
    end_ = std::min(stop, joined_ + kAtOnce);
    if (end_ - joined_ == kAtOnce) spell(false);
  }
}

void LazyAvl::add_copy(const Copy& copy) {
  if (copy.length < (reuse_ ? 3 * word_length_ : 2)) return;
  add_letters(copy.target);
  const TextPosition stop = copy.source() + copy.length;
  if (stop > joined_) spell(true);
  if (stop.value > forest_.length()) close_group();
  parts_.clear();
  for (std::uint64_t at = copy.source().value; at != stop.value;) {
    const grammar::PlacedTree found = forest_.tree_for(at, stop.value);
    const std::uint64_t end = std::min(stop.value, found.end());
    collect(found.tree, at - found.start, end - found.start);
    at = end;
  }
  if (copy.reversed()) std::reverse(parts_.begin(), parts_.end());
  for (const Part& part : parts_) {
    if (!part.tree.empty()) {
      spell(true);
      add_piece(part.tree.flipped(copy.reversed()));
    }
    end_ += part.length;
  }
}

void LazyAvl::collect(Edge tree, std::uint64_t from, std::uint64_t to) {
  if (from >= to) return;
  if (reuse_ && to - from <= word_length_) {
    parts_.push_back({{}, to - from});
  } else if (to - from == tree.length()) {
    parts_.push_back({tree, tree.length()});
  } else {
    const auto [left, right] = pool_.descend(tree);
    const std::uint64_t cut = left.length();
    collect(left, from, std::min(to, cut));
    collect(right, std::max(from, cut) - cut, std::max(to, cut) - cut);
  }
}

/// Unless `all`, it leaves a few letters, so that the last words are not short.
void LazyAvl::spell(bool all) {
  std::uint64_t count = end_ - joined_;
  if (!all) count = (count / word_length_ - 1) * word_length_;
  if (count == 0) return;
  letters_.resize(count);
  read_text_(joined_, letters_);
  const std::uint64_t words = divide_up(count, word_length_);
  for (std::uint64_t i = 0; i < words; ++i) {
    const std::uint64_t begin = count * i / words;
    add_piece(word(Bytes(letters_).subspan(begin, count * (i + 1) / words - begin)));
  }
}

Edge LazyAvl::word(Bytes letters) {
  if (letters.size() == 1) return letter_leaf(letters[0]);
  const Edge left = word(letters.first(letters.size() - letters.size() / 2));
  const Edge right = word(letters.last(letters.size() / 2));
  auto entry = words_.find({key_of(left), key_of(right)});
  if (entry.empty()) {
    entry = {key_of(left), key_of(right), pool_.seal(pool_.make(pool_.share(left), pool_.share(right))),
             true};
    words_.insert(entry);
  }
  return entry.value;
}

void LazyAvl::add_piece(Edge tree) {
  pieces_.push_back(pool_.share(tree));
  joined_ += tree.length();
  if (pieces_.size() == group_size_) close_group();
}

void LazyAvl::close_group() {
  if (pieces_.empty()) return;
  forest_.append(joiner_.join(pieces_));
  pieces_.clear();
}

slp::Symbol LazyAvl::finish() {
  spell(true);
  close_group();
  forest_.cover(0, forest_.length(), pieces_);
  const Edge root = pool_.seal(joiner_.join(pieces_));
  pieces_.clear();
  count_construction(job_, pool_, policy_->rotations(), stopwatch_);
  return to_rules(job_, pool_, root, reuse_);
}

}  // namespace slpack::methods
