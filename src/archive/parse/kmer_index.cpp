#include "archive/parse/kmer_index.hpp"
#include "util/pipeline.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace slpack::parse {
namespace {

constexpr unsigned kTagShift = 13;
/// The check bits come from here up in a hash, below those that `locate` reads.
constexpr unsigned kCheckShift = 13;
// Percent of the entries in use. While growing is free, buckets are kept empty enough that almost none
// overflows. At full size, the entries lost to overflows are fewer than thinning sooner would lose.
constexpr std::uint64_t kFullWhileGrowing = 50;
constexpr std::uint64_t kFullAtLast = 78;
/// Leaves the tag a few bits to tell hashes apart.
constexpr std::uint32_t kMostUnwanted = (1U << 10) - 1;
/// Keeps the product in `locate` within 64 bits.
constexpr std::uint64_t kMaxFirstBuckets = std::uint64_t{1} << 26;

}  // namespace

KmerIndex::KmerIndex(storage::MemoryBudget& budget, std::uint64_t bytes, unsigned candidates)
    : reservation_(budget, bytes, "the k-mer index"),
      memory_(std::max<std::uint64_t>(bytes, sizeof(Bucket) << kMaxDoublings)),
      buckets_(reinterpret_cast<Bucket*>(memory_.data())),
      candidates_(candidates),
      first_buckets_(std::min(kMaxFirstBuckets, (memory_.size() / sizeof(Bucket)) >> kMaxDoublings)) {
  reservation_.touch_only(memory_.residency(first_buckets_ * sizeof(Bucket)));
}

unsigned KmerIndex::Bucket::size() const {
  unsigned count = 0;
  for (unsigned way = 0; way < kWays; ++way) count += (keys[way] | lows[way]) != 0 ? 1 : 0;
  return count;
}

std::uint32_t KmerIndex::key_of(std::uint64_t hash, Location location) const {
  const auto check = static_cast<std::uint32_t>(hash >> kCheckShift) & ((1U << kTagShift) - 1);
  return (location.tag << kTagShift | check) & ~site_mask_;
}

unsigned KmerIndex::find_in(const Bucket& bucket, std::uint32_t key, KmerSites& sites) const {
  unsigned matches = 0;
  for (const std::uint32_t other : bucket.keys) matches += (other & ~site_mask_) == key ? 1 : 0;
  unsigned last = 0;
  for (unsigned way = 0; matches != 0 && way < kWays; ++way) {
    const std::uint64_t stored = std::uint64_t{(bucket.keys[way] & site_mask_) >> 1} << 32 | bucket.lows[way];
    if ((bucket.keys[way] & ~site_mask_) != key || stored == 0) continue;
    sites.found[sites.count++] = {{stored - 1}, (bucket.keys[way] & 1) != 0};
    last = way;
  }
  return last;
}

KmerIndex::KmerSites KmerIndex::find(std::uint64_t hash) const {
  const Location location = locate(hash);
  KmerSites sites;
  find_in(bucket_of(location), key_of(hash, location), sites);
  return sites;
}

KmerIndex::KmerSites KmerIndex::find_and_add(std::uint64_t hash, KmerSite occurrence) {
  prepare(0, occurrence.position + 1);
  KmerSites earlier;
  entries_ += add(hash, occurrence, earlier) ? 1 : 0;
  return earlier;
}

void KmerIndex::prepare(std::uint64_t words, TextPosition end) {
  while (std::min(end.value, (std::uint64_t{1} << kPositionBits) - 1) >> 32 > site_mask_ >> 1)
    widen_positions();
  // Some of the words will only take the places of others, and thinning cannot be undone.
  while (entries_ + (doublings_ < kMaxDoublings ? words / 2 : 0) >= full_at_) make_room();
}

bool KmerIndex::add(std::uint64_t hash, KmerSite occurrence, KmerSites& earlier) {
  const std::uint64_t stored = occurrence.position.value + 1;
  const Location location = locate(hash);
  Bucket& bucket = bucket_of(location);
  const std::uint32_t key = key_of(hash, location);
  const unsigned size = bucket.size();
  const unsigned newest_match = find_in(bucket, key, earlier);
  if (stored >> kPositionBits != 0) return false;

  // The first occurrences stay, because their chains of copies are the shortest; the last place goes to the
  // latest one, which is the likeliest to be near.
  unsigned way = size;
  if (earlier.count >= candidates_ || (size == kWays && earlier.count > 1)) {
    way = newest_match;
  } else if (size == kWays) {
    if (earlier.count != 0) return false;
    way = kWays - 1 - static_cast<unsigned>(stored % 2);
  }
  bucket.keys[way] = key | static_cast<std::uint32_t>(stored >> 32) << 1 | (occurrence.flipped ? 1 : 0);
  bucket.lows[way] = static_cast<std::uint32_t>(stored);
  return way == size;
}

void KmerIndex::widen_positions() {
  const std::uint32_t taken = site_mask_ + 1;
  for (Bucket& bucket : std::span(buckets_, bucket_count())) {
    for (std::uint32_t& key : bucket.keys) key &= ~taken;
  }
  site_mask_ |= taken;
}

void KmerIndex::make_room() {
  if (doublings_ < kMaxDoublings) {
    if (full_at_ != 0) grow();
  } else if (unwanted_ < kMostUnwanted) {
    thin();
  } else {
    full_at_ = ~std::uint64_t{0};
    return;
  }
  const std::uint64_t percent = doublings_ < kMaxDoublings ? kFullWhileGrowing : kFullAtLast;
  full_at_ = bucket_count() * kWays * percent / 100;
}

template <typename Visit>
void KmerIndex::for_each_bucket(std::uint64_t begin, std::uint64_t end, const Visit& visit) {
  constexpr std::uint64_t kBucketsInShare = 16 * kKiB;
  share_work(static_cast<unsigned>(divide_up(end - begin, kBucketsInShare)), [&](unsigned share) {
    const std::uint64_t first = begin + share * kBucketsInShare;
    std::uint64_t removed = 0;
    for (std::uint64_t number = first; number < std::min(end, first + kBucketsInShare); ++number)
      removed += visit(number);
    std::atomic_ref(entries_).fetch_sub(removed, std::memory_order_relaxed);
  });
}

void KmerIndex::grow() {
  reservation_.touch_only(memory_.residency(2 * bucket_count() * sizeof(Bucket)));
  const unsigned deciding_bit = kTagShift + kTagBits - doublings_ - 1;
  const auto split = [&](std::uint64_t number) {
    const Bucket old = buckets_[number];
    Bucket* halves = buckets_ + 2 * number;
    halves[0] = halves[1] = {};
    std::array<unsigned, 2> sizes{};
    // Empty ways come last, and are moved as zeros.
    for (unsigned way = 0; way < kWays; ++way) {
      const unsigned half = old.keys[way] >> deciding_bit & 1;
      halves[half].keys[sizes[half]] = old.keys[way];
      halves[half].lows[sizes[half]++] = old.lows[way];
    }
    return 0U;
  };
  // Bucket b splits into 2b and 2b + 1, so the upper half of those left overwrites none that is still to
  // move.
  for (std::uint64_t end = bucket_count(); end > 1; end = divide_up(end, 2))
    for_each_bucket(divide_up(end, 2), end, split);
  split(0);
  ++doublings_;
}

void KmerIndex::thin() {
  unwanted_ = 2 * unwanted_ + 1;
  for_each_bucket(0, bucket_count(), [&](std::uint64_t number) {
    const Bucket old = std::exchange(buckets_[number], {});
    Bucket& bucket = buckets_[number];
    unsigned size = 0;
    for (unsigned way = 0; way < kWays; ++way) {
      const std::uint32_t keep = (old.keys[way] >> kTagShift & unwanted_) == 0 ? ~0U : 0;
      bucket.keys[size] = old.keys[way] & keep;
      bucket.lows[size] = old.lows[way] & keep;
      size += ((old.keys[way] | old.lows[way]) & keep) != 0 ? 1 : 0;
    }
    return old.size() - size;
  });
}

}  // namespace slpack::parse
