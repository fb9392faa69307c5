#pragma once

#include <array>

#include "grammar/lz77/key_trie.hpp"
#include "grammar/lz77/parse.hpp"
#include "storage/paged_array.hpp"
#include "storage/stxxl_sorter.hpp"

namespace slpack::lz77 {

/// What a parse needs to know of a text, on disk. It is made by sorting and scanning alone.
///
/// A *key* is the letters at a position, as many as fit a record beside it. One sort by key gives every
/// KeyMatch. Positions whose whole key occurs twice are *repeated*. Only those are sorted further, by prefix
/// doubling with discarding (Dementiev, Kärkkäinen, Mehnert and Sanders, 2008), and linked into chains.
class ExternalIndex {
 public:
  /// Leaves the job's meter expecting `later_work`.
  ExternalIndex(ParseJob& job, const TextSurvey& survey, std::uint64_t later_work);

  /// The work of making one, as far as the survey tells.
  static std::uint64_t work_of(std::uint64_t size, const TextSurvey& survey);

  [[nodiscard]] KeyMatch key_match(std::uint64_t at) {
    const std::uint64_t packed = matches_.get(at);
    return {packed >> kSourceShift, packed % kIsRepeated};
  }

  /// As ChainWalk needs it, among repeated positions.
  [[nodiscard]] std::uint64_t link(std::uint64_t at, std::size_t side) {
    return links_.view(ranks_.get(at))[side];
  }

 private:
  /// A packed KeyMatch has its length, this flag, and its source.
  static constexpr std::uint64_t kIsRepeated = 128;
  static constexpr unsigned kSourceShift = 8;

  using Sorter = storage::StxxlSorter<storage::SortRecord>;

  void add_keys(Sorter& by_key);
  void sort_by_keys();

  /// Tells the unsettled positions apart by a few times the `known` letters that their ranks stand for.
  void refine(std::uint64_t known);
  void rename(Sorter& by_ranks, Sorter& changes);
  void apply(Sorter& changes);

  void link_repeated();

  /// Two of these may live at once.
  [[nodiscard]] Sorter make_sorter(std::uint64_t records);

  const ParseJob& job_;
  const std::uint64_t size_;
  WorkMeter& meter_;
  const TextSurvey& survey_;

  /// By position.
  storage::PagedArray<std::uint64_t> matches_;
  /// By position: one more than the number of suffixes known to be smaller. In the end, a repeated position
  /// has its place in `links_` here.
  storage::PagedArray<std::uint64_t> ranks_;
  /// The repeated positions, in order; and at the front of the other, those that still share a rank.
  storage::PagedArray<std::uint64_t> repeated_;
  storage::PagedArray<std::uint64_t> unsettled_;
  std::uint64_t unsettled_count_ = 0;
  storage::PagedArray<std::array<std::uint64_t, 2>> links_;
};

}  // namespace slpack::lz77
