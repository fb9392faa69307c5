#pragma once

#include <cstdint>
#include <string>

#pragma GCC visibility push(default)
namespace slpack {

enum class Tree { kAvl, kTreap };
enum class Schedule { kSequential, kDp, kGrouped };
enum class Cost { kRotations, kPageFaults };

/// Everything that a config file can set. A member's path is its key: `cache.page_size`.
struct Settings {
  struct General {
    /// Bound on the peak resident memory of a process that runs one operation.
    std::uint64_t memory = std::uint64_t{1} << 30;
    /// 0 takes the processors that this process may use.
    unsigned threads = 0;
    /// Folder for scratch files. Empty takes $TMPDIR, or else /tmp.
    std::string tmp;
    /// Percent of an archive to add as parity, for `repair`. With 0 a new archive has none, and an append or
    /// a merge keeps what there is.
    unsigned parity = 0;
  } general;

  /// How compression splits the memory that its buffers leave, in percent. The sum is at most 100.
  struct Budget {
    unsigned index = 50;
    unsigned literals = 25;
    unsigned nodes = 25;
    /// Whether all pages share the buffer pool by their use, while the two shares above are the default.
    bool by_need = true;
  } budget;

  struct Cache {
    /// Bytes of the buffer pool that are for the node arena alone. 0 leaves that to `budget`.
    std::uint64_t size = 0;
    /// A power of two.
    std::uint64_t page_size = 4096;
    /// Whether page files bypass the operating system's cache.
    bool direct_io = false;
    /// The most bytes in one read ahead of the work. 0 reads a page only when it is needed.
    std::uint64_t read_ahead = std::uint64_t{256} << 10;
    /// The most bytes in one write. 0 writes each page when it leaves the pool.
    std::uint64_t write_behind = std::uint64_t{512} << 10;
  } cache;

  struct Grammar {
    Tree tree = Tree::kAvl;
    Schedule schedule = Schedule::kGrouped;
    /// Pieces concatenated at a time. 0 takes 10 for `dp` and otherwise 100; or, where the default method
    /// orders AVL trees under kPageFaults, as many as fill a page.
    unsigned group_size = 0;
    /// Pieces in a subgroup of the `grouped` schedule. 0 takes group_size^0.4.
    unsigned subgroup_size = 10;
    /// A copy of fewer packed bytes than this is kept as text in a leaf, which is smaller than its nodes.
    unsigned min_shared_bytes = 64;
    /// What a schedule minimises. Under kPageFaults, any schedule of the default method also rebuilds or
    /// spells parts of copies. With kRotations, `rytter-dp` and `rytter-grouped` are the published
    /// constructions.
    Cost cost = Cost::kPageFaults;
    /// Whether those two methods, under kPageFaults, share equal rules.
    bool reuse = true;
    /// For the treap and for random recompression.
    unsigned seed = 1;
  } grammar;

  struct Parser {
    /// Length of an indexed k-mer: even, from 16 to 32.
    unsigned kmer = 22;
    /// One k-mer in this many is indexed until the index fills: a power of two from 1 to 1024.
    unsigned sampling = 32;
    /// Places remembered for one k-mer, from 1 to 8.
    unsigned candidates = 4;
    /// Recent diagonals tried after a mismatch, from 1 to 64.
    unsigned diagonals = 4;
  } parser;
};

/// Whether the caches keep the shares that `budget` gives them, because it says so or has shares of its own.
/// Apart from this, `cache.size` fixes the node cache alone.
[[nodiscard]] constexpr bool has_fixed_shares(const Settings& settings) {
  constexpr Settings::Budget kDefault;
  const Settings::Budget& budget = settings.budget;
  return !budget.by_need || budget.literals != kDefault.literals || budget.nodes != kDefault.nodes;
}

}  // namespace slpack
#pragma GCC visibility pop
