#pragma once

#include <optional>

#include "archive/pages/run_script.hpp"
#include "storage/lazy_array.hpp"
#include "storage/paged_array.hpp"

namespace slpack::archive {

/// Finds a page's runs among those that one table has listed so far. It seeds with the lengths of three runs
/// in a row and of the gaps between them, on either strand, and follows a source through its differences.
class RunMatcher {
 public:
  struct Script {
    /// How many of the runs it gives. It stops short where it would need too many sources.
    std::size_t count = 0;
    std::vector<RunEdit> edits;
    std::vector<ResidueRun> listed;
    /// The first residue of each source page.
    std::vector<std::uint64_t> sources;
  };

  /// The index takes `index_bytes`, and thins itself when that is too little.
  RunMatcher(storage::Workspace& workspace, std::uint64_t index_bytes);

  /// For the page that starts at residue `start`.
  Script match(std::uint64_t start, std::span<const ResidueRun> runs);
  /// Takes note of the runs that a page lists.
  void add_page(std::uint64_t start, std::span<const ResidueRun> listed);

 private:
  class ScriptBuilder;

  /// A listed run, counted from the start of its page.
  struct KnownRun {
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t page;
    std::uint16_t index;
    std::uint8_t mark;
  };

  void add_run(const ResidueRun& run, std::size_t index);
  [[nodiscard]] std::optional<std::uint64_t> look_up(std::uint64_t hash) const;

  storage::Reservation memory_;
  /// Each slot has a tag above the number of a run. Of two hashes that meet, the greater tag stays.
  storage::LazyArray<std::uint64_t> slots_;
  storage::PagedArray<KnownRun> known_;
  storage::PagedArray<std::uint64_t> page_starts_;
};

}  // namespace slpack::archive
