#include "archive/parse/kmer_index.hpp"

#include <algorithm>
#include <bit>

namespace slpack::parse {
namespace {

constexpr unsigned kTagShift = 13;
constexpr unsigned kStrandShift = 12;
constexpr std::uint32_t kHighPositionMask = (1U << kStrandShift) - 1;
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
      first_buckets_(std::min(kMaxFirstBuckets, (memory_.size() / sizeof(Bucket)) >> kMaxDoublings)) {}

unsigned KmerIndex::Bucket::size() const {
  unsigned count = 0;
  for (unsigned way = 0; way < kWays; ++way) count += (keys[way] | lows[way]) != 0 ? 1 : 0;
  return count;
}

KmerIndex::KmerSites KmerIndex::find_and_add(std::uint64_t hash, KmerSite occurrence) {
  if (entries_ >= full_at_) make_room();
  const Location location = locate(hash);
  Bucket& bucket = bucket_of(location);
  const unsigned size = bucket.size();
  unsigned matches = 0;
  for (const std::uint32_t key : bucket.keys) matches += key >> kTagShift == location.tag ? 1 : 0;

  KmerSites earlier;
  unsigned newest_match = 0;
  for (unsigned way = 0; matches != 0 && way < size; ++way) {
    const std::uint32_t key = bucket.keys[way];
    if (key >> kTagShift != location.tag) continue;
    const std::uint64_t stored = (std::uint64_t{key & kHighPositionMask} << 32) | bucket.lows[way];
    earlier.found[earlier.count++] = {{stored - 1}, (key >> kStrandShift & 1) != 0};
    newest_match = way;
  }

  const std::uint64_t stored = occurrence.position.value + 1;
  if (stored >> kPositionBits != 0) return earlier;
  // The first occurrences stay, because their chains of copies are the shortest; the last place goes to the
  // latest one, which is the likeliest to be near.
  unsigned way = size;
  if (earlier.count >= candidates_ || (size == kWays && earlier.count > 1)) {
    way = newest_match;
  } else if (size == kWays) {
    if (earlier.count != 0) return earlier;
    way = kWays - 1 - static_cast<unsigned>(stored % 2);
  } else {
    ++entries_;
  }
  bucket.keys[way] = (location.tag << kTagShift) | (occurrence.flipped ? 1U << kStrandShift : 0) |
                     static_cast<std::uint32_t>(stored >> 32);
  bucket.lows[way] = static_cast<std::uint32_t>(stored);
  return earlier;
}

void KmerIndex::make_room() {
  if (doublings_ < kMaxDoublings) {
    if (entries_ != 0) grow();
  } else if (unwanted_ < kMostUnwanted) {
    thin();
  } else {
    full_at_ = ~std::uint64_t{0};
    return;
  }
  // Percent of the entries in use. While growing is free, buckets are kept empty enough that almost none
  // overflows. At full size, the entries lost to overflows are fewer than thinning sooner would lose.
  constexpr std::uint64_t kFullWhileGrowing = 50;
  constexpr std::uint64_t kFullAtLast = 78;
  const std::uint64_t percent = doublings_ < kMaxDoublings ? kFullWhileGrowing : kFullAtLast;
  full_at_ = (first_buckets_ << doublings_) * kWays * percent / 100;
}

void KmerIndex::grow() {
  // Bucket b splits into 2b and 2b + 1, so going downwards overwrites nothing that is still to be moved.
  const unsigned deciding_bit = kTagShift + kTagBits - doublings_ - 1;
  for (std::uint64_t number = first_buckets_ << doublings_; number-- > 0;) {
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
  }
  ++doublings_;
}

void KmerIndex::thin() {
  unwanted_ = 2 * unwanted_ + 1;
  entries_ = 0;
  for (Bucket& bucket : std::span(buckets_, first_buckets_ << doublings_)) {
    const Bucket old = bucket;
    bucket = {};
    unsigned size = 0;
    for (unsigned way = 0; way < kWays; ++way) {
      const std::uint32_t keep = (old.keys[way] >> kTagShift & unwanted_) == 0 ? ~0U : 0;
      bucket.keys[size] = old.keys[way] & keep;
      bucket.lows[size] = old.lows[way] & keep;
      size += ((old.keys[way] | old.lows[way]) & keep) != 0 ? 1 : 0;
    }
    entries_ += size;
  }
}

}  // namespace slpack::parse
