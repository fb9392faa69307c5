// Re-Pair in linear time (Larsson and Moffat, 2000): replace the most frequent pair until none occurs twice.
//
// Each pair has a circular list of its occurrences, threaded through the text, and sits in a bucket for its
// count. Counts above the square root of the length share one bucket, which therefore stays short. In a run
// of one symbol only every other pair is listed, so that a count is that of occurrences without overlap.

#include <cmath>

#include "grammar/methods/digram_index.hpp"
#include "storage/lazy_array.hpp"

namespace slpack::methods {
namespace {

/// The text 4, two links 8, and for two pairs in three letters a record of 24 and 1.5 slots; then a list of
/// occurrences.
constexpr std::uint64_t kRepairBytesPerLetter = 4 + 8 + 20 + 2;

class RePair {
 public:
  RePair(const Job& job, std::span<std::uint32_t> text)
      : job_(job),
        text_(text),
        size_(static_cast<std::uint32_t>(text.size())),
        links_(text.size()),
        pairs_(text.size() / 3 * 2 + 65'540),
        index_(pairs_.size(), PairKey{pairs_}),
        buckets_(static_cast<std::size_t>(std::sqrt(static_cast<double>(text.size()))) + 3, kNowhere),
        occurrences_(text.size() / 2 + 1) {
    std::fill(links_.begin(), links_.end(), Links{kNowhere, kNowhere});
    for (std::uint32_t at = 0; at + 1 < size_; ++at) list(at);
    drop_single_pairs();
  }

  slp::Symbol build() {
    std::uint64_t replaced = 0;
    for (std::size_t bucket = buckets_.size() - 1; bucket >= 2;) {
      if (buckets_[bucket] == kNowhere) {
        --bucket;
        continue;
      }
      const std::uint32_t pair = most_frequent_in(bucket);
      replaced += pairs_[pair].count;
      replace(pair);
      if (job_.slp.end() % 1024 == 0) job_.progress({replaced, size_});
    }
    slp::Sequence rest(job_.slp);
    for (std::uint32_t at = 0; at < size_; at = next(at)) rest.add(text_[at]);
    return rest.finish();
  }

 private:
  /// For a symbol: its neighbours in its pair's list, or kNowhere. For the ends of a row of holes: the
  /// symbols beyond it.
  struct Links {
    std::uint32_t previous;
    std::uint32_t next;
  };
  struct Pair {
    std::uint32_t left;
    std::uint32_t right;
    std::uint32_t count;
    std::uint32_t first;
    Links in_bucket;
  };
  struct PairKey {
    std::span<const Pair> pairs;
    std::uint64_t operator()(std::uint32_t pair) const { return digram(pairs[pair].left, pairs[pair].right); }
  };
  static constexpr std::uint32_t kHole = kNowhere;

  /// `size_` after the last symbol, and kNowhere before the first.
  [[nodiscard]] std::uint32_t next(std::uint32_t at) const {
    return at + 1 < size_ && text_[at + 1] == kHole ? links_[at + 1].next : at + 1;
  }
  [[nodiscard]] std::uint32_t previous(std::uint32_t at) const {
    return at != 0 && text_[at - 1] == kHole ? links_[at - 1].previous : at - 1;
  }
  [[nodiscard]] bool is_listed(std::uint32_t at) const { return links_[at].next != kNowhere; }
  [[nodiscard]] bool repeats(std::uint32_t at) const {
    return at < size_ && next(at) < size_ && text_[at] == text_[next(at)];
  }

  /// Adds an item to the end of a circular list, or takes it out.
  template <typename LinksOf>
  static void ring_add(std::uint32_t& first, std::uint32_t item, const LinksOf& of) {
    if (first == kNowhere) {
      of(first = item) = {item, item};
      return;
    }
    of(item) = {of(first).previous, first};
    of(of(first).previous).next = item;
    of(first).previous = item;
  }
  template <typename LinksOf>
  static void ring_remove(std::uint32_t& first, std::uint32_t item, const LinksOf& of) {
    const Links links = std::exchange(of(item), {kNowhere, kNowhere});
    if (first == item) first = links.next == item ? kNowhere : links.next;
    if (links.next == item) return;
    of(links.previous).next = links.next;
    of(links.next).previous = links.previous;
  }

  /// Bucket 1 has the pairs that occur once, until the round ends. A pair that no longer occurs is freed.
  void set_count(std::uint32_t pair, std::uint32_t count) {
    const auto of = [this](std::uint32_t item) -> Links& { return pairs_[item].in_bucket; };
    const std::size_t from =
        std::min<std::size_t>(std::exchange(pairs_[pair].count, count), buckets_.size() - 1);
    const std::size_t to = std::min<std::size_t>(count, buckets_.size() - 1);
    if (from == to) return;
    if (from != 0) ring_remove(buckets_[from], pair, of);
    if (to != 0) {
      ring_add(buckets_[to], pair, of);
    } else {
      index_.remove(pair);
      pairs_[pair].first = std::exchange(free_pair_, pair);
    }
  }

  /// Lists the pair that starts at `at`, unless it overlaps one that is listed.
  void list(std::uint32_t at) {
    if (repeats(at)) {
      for (const std::uint32_t other : {previous(at), next(at)}) {
        if (repeats(other) && is_listed(other)) return;
      }
    }
    std::uint32_t pair = index_.find(digram(text_[at], text_[next(at)]));
    if (pair == kNowhere) {
      pair = free_pair_ != kNowhere ? std::exchange(free_pair_, pairs_[free_pair_].first) : pair_count_++;
      pairs_[pair] = {text_[at], text_[next(at)], 0, kNowhere, {}};
      index_.put(pair);
    }
    ring_add(pairs_[pair].first, at, [this](std::uint32_t item) -> Links& { return links_[item]; });
    set_count(pair, pairs_[pair].count + 1);
  }

  void unlist(std::uint32_t at) {
    if (!is_listed(at)) return;
    const std::uint32_t pair = index_.find(digram(text_[at], text_[next(at)]));
    ring_remove(pairs_[pair].first, at, [this](std::uint32_t item) -> Links& { return links_[item]; });
    set_count(pair, pairs_[pair].count - 1);
  }

  /// A run is about to lose its first symbol, at `at`, so its listed pairs move along by one. The run's pair
  /// is no more frequent than the one being replaced, which pays for this.
  void shift_run(std::uint32_t at) {
    for (; repeats(at) && is_listed(at); at = next(next(at))) {
      unlist(at);
      const std::uint32_t second = next(at);
      if (!repeats(second)) return;
      occurrences_[occurrences_.size() - ++shifted_] = second;
    }
  }

  /// A pair that occurs once can never occur again, since new pairs all have the new symbol.
  void drop_single_pairs() {
    while (buckets_[1] != kNowhere) unlist(pairs_[buckets_[1]].first);
  }

  /// Of equally frequent pairs the oldest goes first, which keeps the rules shallow.
  [[nodiscard]] std::uint32_t most_frequent_in(std::size_t bucket) const {
    std::uint32_t best = buckets_[bucket];
    for (std::uint32_t pair = pairs_[best].in_bucket.next;
         bucket + 1 == buckets_.size() && pair != buckets_[bucket]; pair = pairs_[pair].in_bucket.next) {
      if (pairs_[pair].count > pairs_[best].count) best = pair;
    }
    return best;
  }

  void replace(std::uint32_t pair) {
    const Pair chosen = pairs_[pair];
    const auto symbol = static_cast<std::uint32_t>(job_.slp.pair(chosen.left, chosen.right));
    const auto places = occurrences_.first(chosen.count);
    for (std::uint32_t i = 0, at = chosen.first; i < chosen.count; at = links_[at].next) places[i++] = at;
    // Runs of the new symbol are listed right only from left to right.
    if (!std::is_sorted(places.begin(), places.end())) std::sort(places.begin(), places.end());
    for (const std::uint32_t at : places) {
      const std::uint32_t before = previous(at);
      const std::uint32_t second = next(at);
      const std::uint32_t after = next(second);
      if (before != kNowhere) unlist(before);
      unlist(at);
      if (chosen.left != chosen.right) shift_run(second);
      if (after < size_) unlist(second);

      text_[at] = symbol;
      text_[second] = kHole;
      links_[at + 1].next = after;
      links_[after - 1].previous = at;
      for (; shifted_ != 0; --shifted_) list(occurrences_[occurrences_.size() - shifted_]);
      if (before != kNowhere) list(before);
      if (after < size_) list(at);
    }
    drop_single_pairs();
  }

  const Job& job_;
  std::span<std::uint32_t> text_;
  const std::uint32_t size_;
  storage::LazyArray<Links> links_;
  storage::LazyArray<Pair> pairs_;
  std::uint32_t pair_count_ = 0;
  std::uint32_t free_pair_ = kNowhere;
  DigramIndex<PairKey> index_;
  std::vector<std::uint32_t> buckets_;
  /// From its start, those of the pair being replaced; from its end, `shifted_` places that wait to be
  /// listed. Both take two symbols of the text each, so they never meet.
  storage::LazyArray<std::uint32_t> occurrences_;
  std::size_t shifted_ = 0;
};

}  // namespace

std::unique_ptr<Builder> make_repair(const Job& job) {
  return in_memory(job, "repair", kRepairBytesPerLetter,
                   [](const Job& own, std::span<std::uint32_t> text) { return RePair(own, text).build(); });
}

}  // namespace slpack::methods
