#include "queries/long_matches.hpp"

#include <algorithm>

#include "queries/progression.hpp"
#include "queries/scans.hpp"

namespace slpack::queries {
namespace {

/// How many letters agree after two places, or before them.
std::uint64_t read_agreement(const ReadableText& a, std::uint64_t at, const ReadableText& b,
                             std::uint64_t other_at, bool is_forwards, Work& work) {
  constexpr std::uint64_t kFirstPart = 64;
  constexpr std::uint64_t kLongestPart = 256 * kKiB;
  const std::uint64_t most =
      is_forwards ? std::min(a.length - at, b.length - other_at) : std::min(at, other_at);
  ByteVector ours;
  ByteVector theirs;
  std::uint64_t same = 0;
  while (same < most) {
    const std::uint64_t size = std::min(std::clamp(same, kFirstPart, kLongestPart), most - same);
    const std::uint64_t shift = is_forwards ? same : 0 - same - size;
    ours.resize(size);
    theirs.resize(size);
    a.read(at + shift, ours);
    b.read(other_at + shift, theirs);
    work.add(size / kLettersInStep);
    if (ours != theirs) {
      return same + (is_forwards
                         ? std::ranges::mismatch(ours, theirs).in1 - ours.begin()
                         : std::mismatch(ours.rbegin(), ours.rend(), theirs.rbegin()).first - ours.rbegin());
    }
    same += size;
  }
  return same;
}

}  // namespace

void scan_long_matches(const ReadableText& text, const ReadableText& other, std::uint64_t shortest,
                       Work& work, const WeighMatch& weigh) {
  constexpr std::uint64_t kLongestAnchor = 64 * kKiB;
  const std::uint64_t size = std::clamp<std::uint64_t>(shortest / 2, 1, kLongestAnchor);
  const Extend extend = [&](SidedPlace a, SidedPlace b, std::uint64_t known) {
    const ReadableText& first = a.is_in_other ? other : text;
    const ReadableText& second = b.is_in_other ? other : text;
    const std::uint64_t before = read_agreement(first, a.at, second, b.at, false, work);
    const std::uint64_t after = read_agreement(first, a.at + known, second, b.at + known, true, work);
    return Finding{before + known + after, a.at - before, b.at - before};
  };
  const VisitMatch visit = [&](const Finding& match) { shortest = std::max(shortest, weigh(match)); };

  work.expect(static_cast<double>(divide_up(text.length, shortest)) * static_cast<double>(other.length) /
              kLettersInStep);
  std::string anchor(size, ' ');
  // The first match that could be wanted ends at `shortest`.
  for (std::uint64_t at = shortest - size; at + size <= text.length; at += shortest - size + 1) {
    text.read(at, {reinterpret_cast<std::uint8_t*>(anchor.data()), anchor.size()});
    AnchorHits hits{at, size, {}, &text == &other};
    const std::uint64_t skipped = hits.is_own_text ? at + 1 : 0;
    const ReadableText rest{other.length - skipped, [&](std::uint64_t from, MutableBytes letters) {
                              other.read(skipped + from, letters);
                            }};
    scan_for(anchor, rest, work, [&](std::uint64_t found) {
      Progression& starts = hits.starts;
      const std::uint64_t gap = skipped + found - last_of(starts);
      if (starts.count != 0 && gap < size && (starts.count == 1 || gap == starts.step)) {
        starts = {starts.first, gap, starts.count + 1};
        return;
      }
      extend_hits(hits, extend, visit);
      starts = {skipped + found, 0, 1};
    });
    extend_hits(hits, extend, visit);
  }
}

}  // namespace slpack::queries
