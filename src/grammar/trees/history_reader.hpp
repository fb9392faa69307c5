#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "grammar/trees/speller.hpp"
#include "grammar/trees/store.hpp"
#include "text/symbols/packed.hpp"
#include "util/units.hpp"

namespace slpack::grammar {

/// The trees that spell a history, one after another. Positions are in dibits.
class Roots {
 public:
  [[nodiscard]] virtual std::uint64_t length() const = 0;
  [[nodiscard]] virtual PlacedTree root_at(std::uint64_t position) const = 0;
  [[nodiscard]] virtual const LiteralTail& literal_tail() const = 0;

 protected:
  ~Roots() = default;
};

/// One thread's way to read a history. It takes no lock, and a page fault stops no other thread. Positions
/// and counts are in symbols, and must lie within the roots.
class HistoryReader {
 public:
  /// The roots may grow between calls.
  HistoryReader(Store& store, const Roots& roots, symbols::Alphabet alphabet);

  [[nodiscard]] TextPosition end() const { return {symbols::in_symbols(alphabet_, roots_.length())}; }
  /// Writes a range, or its reverse complement, from symbol `at` of `packed` on.
  void read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed, std::uint64_t at);
  /// The text around a dibit, if a recent read has found it in a long leaf. It lasts until the next call.
  [[nodiscard]] TextInPlace in_place(std::uint64_t position) {
    for (const PlacedTree& leaf : long_leaves_) {
      if (!leaf.covers(position, position + 1)) continue;
      const std::uint64_t faults_before = faults();
      const TextInPlace text = literals_.in_place(leaf, position);
      if (text.packed != nullptr) count_read(faults_before);
      return text;
    }
    return {};
  }
  /// As LiteralReader::work.
  [[nodiscard]] std::uint64_t work() const { return literals_.work(); }

  /// For a read that a caller has answered from text that it keeps spelled.
  void count_spelled_read() { ++reads_.spelled; }
  /// Adds its reads and hits to the store's counters. No other thread may be using the store.
  void report();

  /// Whether faults wait for a disk, so that `prefetch` pays.
  [[nodiscard]] bool is_on_disk() const { return nodes_.file().is_slow() || literals_.file().is_slow(); }
  /// Brings in the pages that reading the ranges would touch: a batch of nodes for each level of faults, and
  /// then one of literals. What lies beyond the end is ignored.
  void prefetch(std::span<const TextRange> ranges);

 private:
  /// Part of a tree, counted from its start.
  struct TreePart {
    Edge tree;
    std::uint64_t from;
    std::uint64_t to;
  };

  [[nodiscard]] std::uint64_t faults() const {
    return nodes_.cursor().faults() + literals_.cursor().faults();
  }
  void count_read(std::uint64_t faults_before) {
    ++(faults() == faults_before ? reads_.resident : reads_.from_disk);
  }

  /// A tree that holds `from`, and as much of [from, to) as any does.
  [[nodiscard]] PlacedTree locate(std::uint64_t from, std::uint64_t to);
  /// The lowest that holds both that much and the block of its finger.
  [[nodiscard]] PlacedTree lowest_tree(std::uint64_t from, std::uint64_t to);
  /// Goes down as far as the nodes are resident, or with `may_fault` one level further.
  void list_pages(const TreePart& part, bool may_fault);

  Store& store_;
  const Roots& roots_;
  const symbols::Alphabet alphabet_;
  NodeReader nodes_;
  LiteralReader literals_;
  Speller speller_;
  HistoryReads reads_;
  /// Low subtrees that were read lately, by position. Sealed trees never change, so a finger never goes
  /// stale.
  std::vector<PlacedTree> fingers_;
  /// The latest fingers that were leaves.
  std::array<PlacedTree, 2> long_leaves_;
  // The prefetch under way.
  std::vector<TreePart> faulting_;
  std::vector<std::uint64_t> literal_pages_;
};

}  // namespace slpack::grammar
