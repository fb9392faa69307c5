#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "archive/search/matcher.hpp"
#include "archive/search/record_places.hpp"
#include "archive/search/sample_filter.hpp"
#include "storage/stxxl_sorter.hpp"

namespace slpack::search {

/// What counts as a hit.
struct HitRules {
  Tolerance tolerance;
  bool forward_only = false;
  bool literal = false;
  bool circular = false;
  bool bases_only = false;
  std::uint64_t max_hits = std::numeric_limits<std::uint64_t>::max();
  /// Counts alone come out the same in any order.
  bool needs_order = true;
};

/// A hit in the record that goes with it.
struct PatternMatch {
  std::uint64_t begin;
  std::uint32_t length;
  /// Twice the pattern's number, plus one for the reverse strand.
  std::uint32_t variant;
  std::uint32_t errors;

  [[nodiscard]] std::uint32_t pattern() const { return variant / 2; }
  [[nodiscard]] bool is_reverse() const { return variant % 2 != 0; }
};

/// Gets a match, and a locator that is at its record.
using HitVisitor = std::function<void(const RecordLocator&, const PatternMatch&)>;

/// Puts hits in archive order. Those of a single ordered pass stream straight through, and any others are
/// sorted. One call at a time.
class HitStream {
 public:
  /// Thrown by `add` when the pass under way has given all the hits that can be of use.
  struct Enough {};

  HitStream(archive::Cursor& cursor, std::uint64_t memory, const HitRules& rules, const SampleFilter& samples,
            const HitVisitor& visit);

  /// Says that there will be several passes, or one out of order. Comes before any hit.
  void expect_disorder();
  void start_pass(bool is_ordered);
  /// A match at a residue, or at a position of the byte text. It is dropped if it leaves its record.
  void add_in_text(symbols::Alphabet alphabet, PatternMatch match);
  void add(const RecordPlace& place, PatternMatch match);
  /// Returns the number of hits.
  std::uint64_t finish();

 private:
  /// Its `begin` counts from the start of the text.
  void emit(symbols::Alphabet alphabet, PatternMatch match);

  storage::Workspace& workspace_;
  const std::uint64_t memory_;
  const HitRules& rules_;
  const SampleFilter& samples_;
  const HitVisitor& visit_;
  RecordLocator records_;
  std::optional<storage::StxxlSorter<storage::WideRecord>> sorter_;
  bool is_ordered_ = true;
  std::uint64_t in_pass_ = 0;
  std::uint64_t emitted_ = 0;
};

}  // namespace slpack::search
