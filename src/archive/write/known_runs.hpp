#pragma once

#include <array>
#include <optional>

#include "archive/pages/run_script.hpp"
#include "storage/lazy_array.hpp"
#include "storage/paged_array.hpp"

namespace slpack::archive {

/// The runs that one table has listed so far, numbered in order. They are found by *seeds*: the lengths of
/// three runs in a row and of the gaps between them.
class KnownRuns {
 public:
  static constexpr std::size_t kSeedRuns = 3;
  using SeedRuns = std::array<ResidueRun, kSeedRuns>;

  /// Counted from the start of its page.
  struct KnownRun {
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t page;
    std::uint16_t index;
    std::uint8_t mark;
  };

  /// The index of seeds takes `index_bytes`, and thins itself when that is too little.
  KnownRuns(storage::Workspace& workspace, std::uint64_t index_bytes);

  [[nodiscard]] std::uint64_t size() const { return known_.size(); }
  [[nodiscard]] KnownRun get(std::uint64_t number) { return known_.get(number); }
  /// A page's first residue.
  [[nodiscard]] std::uint64_t start_of(std::uint32_t page) { return page_starts_.get(page); }
  /// The number of a run that may stand for the seed's first, on that strand. It is a hint to be checked.
  [[nodiscard]] std::optional<std::uint64_t> find(const SeedRuns& seed, bool reversed) const;

  /// Takes note of the runs that a page lists. It starts at residue `start`.
  void add_page(std::uint64_t start, std::span<const ResidueRun> listed);
  /// For trying a page out: adds its run number `index`, which must be taken back before `add_page`.
  void add_run(const ResidueRun& run, std::size_t index);
  void take_back_run() { known_.pop_back(); }

 private:
  storage::Reservation memory_;
  /// Each slot has a tag above the number of a seed's last run. Of two hashes that meet, the greater tag
  /// stays.
  storage::LazyArray<std::uint64_t> slots_;
  storage::PagedArray<KnownRun> known_;
  storage::PagedArray<std::uint64_t> page_starts_;
};

}  // namespace slpack::archive
