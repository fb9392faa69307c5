#pragma once

#include <functional>
#include <optional>

#include "archive/search/edit_distance.hpp"
#include "archive/search/record_places.hpp"

namespace slpack::search {

/// Finds a pattern with up to K edits in a range of a record, once for each place. For one thread.
///
/// Each end in the text has one match: that with the fewest edits, then the length nearest to the pattern's,
/// then the longer. Going from left to right, a match competes with the best one so far if their ends are at
/// most max(2K, half the pattern) apart. Fewer edits win, then the nearer length, then the earlier. In
/// an ambiguous search, an end has no match if the pattern's length before it is mostly N.
class BestMatches {
 public:
  struct Aligned {
    std::int64_t begin;
    std::int64_t end;
    unsigned edits;
  };

  static std::uint64_t memory(std::uint64_t length, unsigned most);

  BestMatches(archive::Cursor& cursor, unsigned most, bool is_ambiguous)
      : reader_(cursor), most_(most), is_ambiguous_(is_ambiguous) {}

  /// The range may go round the record, as for read_round.
  void find(const RecordPlace& place, std::int64_t begin, std::int64_t end, Bytes pattern,
            const std::function<void(const Aligned&)>& visit);

 private:
  /// Ends that one table covers.
  static constexpr std::int64_t kEndsInStep = 32 * kKiB;

  /// A match whose start is worked out only if it is needed.
  struct RivalMatch {
    std::int64_t end;
    unsigned edits;
    std::optional<std::int64_t> length;
  };

  /// The match must end in the text at hand.
  std::int64_t length_of(RivalMatch& match);
  bool beats(RivalMatch& match, RivalMatch& best);

  archive::LetterReader reader_;
  const unsigned most_;
  const bool is_ambiguous_;
  EditTable ends_;
  EditTable starts_;
  Codes backward_text_;

  // The search under way.
  symbols::Alphabet alphabet_ = symbols::Alphabet::kBases;
  Codes backward_pattern_;
  Codes text_;
  std::int64_t text_start_ = 0;
};

}  // namespace slpack::search
