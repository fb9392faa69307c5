#pragma once

#include <optional>
#include <vector>

#include "archive/read/records.hpp"
#include "archive/search/patterns.hpp"
#include "slpack/search.hpp"

namespace slpack::search {

/// Turns occurrences into the caller's hits, in archive order.
///
/// A search makes one pass for each text and each batch of patterns, and each pass finds its occurrences in
/// order. A single pass streams straight through. Several are spilled as sorted runs, and merged at the end.
class HitStream {
 public:
  /// Thrown by `add` when the pass under way has given all the hits that can be of use.
  struct Enough {};

  HitStream(archive::Cursor& cursor, storage::Workspace& workspace, std::uint64_t cache_bytes,
            Patterns& patterns, const SearchRequest& request);

  /// Says that there will be several passes. Comes before any hit.
  void expect_several_passes();
  void start_pass();
  /// An occurrence at a residue, or at a position of the byte text. It is dropped if it leaves its record.
  void add(symbols::Alphabet alphabet, std::uint64_t at, std::uint64_t length, std::uint64_t pattern,
           bool reverse, std::uint32_t mismatches);
  /// Returns the number of hits.
  std::uint64_t finish();

 private:
  struct Found {
    std::uint64_t sample;
    std::uint64_t at;
    /// Twice the pattern's number, plus one for the reverse strand.
    std::uint32_t variant;
    std::uint32_t mismatches;
    std::uint32_t length;
    symbols::Alphabet alphabet;
  };

  /// Makes `record_` the one that holds `at`. False if none does.
  bool move_to(symbols::Alphabet alphabet, std::uint64_t at);
  void emit(const Found& found);

  archive::Cursor& cursor_;
  Patterns& patterns_;
  const SearchRequest& request_;
  bool spills_ = false;
  storage::PagedArray<Found> spilled_;
  std::vector<std::uint64_t> run_starts_;
  std::uint64_t emitted_ = 0;
  Record record_;
  std::uint64_t sample_ = 0;
};

}  // namespace slpack::search
