#include "archive/search/hit_stream.hpp"

#include <queue>
#include <tuple>

namespace slpack::search {

HitStream::HitStream(archive::Cursor& cursor, storage::Workspace& workspace, std::uint64_t cache_bytes,
                     Patterns& patterns, const SearchRequest& request)
    : cursor_(cursor), patterns_(patterns), request_(request), spilled_(workspace, {cache_bytes}) {}

void HitStream::expect_several_passes() {
  // Counts alone come out the same in any order.
  spills_ = request_.on_hit || request_.max_hits != SearchRequest().max_hits;
}

void HitStream::start_pass() { run_starts_.push_back(spilled_.size()); }

void HitStream::add(symbols::Alphabet alphabet, std::uint64_t at, std::uint64_t length, std::uint64_t pattern,
                    bool reverse, std::uint32_t mismatches) {
  if (reverse && request_.forward_only) return;
  if (!move_to(alphabet, at) || at - record_.offset + length > record_.length) return;
  const Found found{sample_,
                    at,
                    static_cast<std::uint32_t>(2 * pattern + (reverse ? 1 : 0)),
                    mismatches,
                    static_cast<std::uint32_t>(length),
                    alphabet};
  if (spills_) {
    spilled_.push_back(found);
  } else {
    emit(found);
  }
  if ((spills_ ? spilled_.size() - run_starts_.back() : emitted_) >= request_.max_hits) throw Enough();
}

bool HitStream::move_to(symbols::Alphabet alphabet, std::uint64_t at) {
  if (archive::alphabet_of(record_) == alphabet && at - record_.offset < record_.length) return true;
  std::optional<archive::HeldBy> holder = archive::record_holding(cursor_, alphabet, at);
  if (!holder) return false;
  record_ = std::move(holder->record);
  sample_ = holder->sample;
  return true;
}

void HitStream::emit(const Found& found) {
  ++emitted_;
  ++patterns_.hits(found.variant / 2);
  if (!request_.on_hit) return;
  move_to(found.alphabet, found.at);
  const std::uint64_t begin = found.at - record_.offset;
  request_.on_hit({record_.sample, record_.name, patterns_.name(found.variant / 2), begin,
                   begin + found.length, found.variant % 2 != 0, found.mismatches});
}

std::uint64_t HitStream::finish() {
  struct Head {
    Found found;
    std::uint64_t next;
    std::uint64_t end;
  };
  const auto later = [](const Head& a, const Head& b) {
    return std::tie(a.found.sample, a.found.at, a.found.variant) >
           std::tie(b.found.sample, b.found.at, b.found.variant);
  };
  std::priority_queue<Head, std::vector<Head>, decltype(later)> heads;
  const auto advance = [&](std::uint64_t next, std::uint64_t end) {
    if (next != end) heads.push({spilled_.get(next), next + 1, end});
  };
  start_pass();
  for (std::size_t run = 0; run + 1 < run_starts_.size(); ++run)
    advance(run_starts_[run], run_starts_[run + 1]);
  while (!heads.empty() && emitted_ < request_.max_hits) {
    const Head head = heads.top();
    heads.pop();
    emit(head.found);
    advance(head.next, head.end);
  }
  for (std::uint64_t i = 0; request_.on_count && i < patterns_.size(); ++i) {
    request_.on_count(patterns_.name(i), patterns_.hits(i));
  }
  return emitted_;
}

}  // namespace slpack::search
