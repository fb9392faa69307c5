#include "archive/write/chain_limiter.hpp"

#include "archive/container/format.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace slpack::archive {
namespace {

/// A fragment of a split copy that is shorter than this costs less as literals.
constexpr std::uint64_t kShortestFragment = 16;
/// A long copy that splits into fragments shorter than this has been through so many versions that reading it
/// would take a page for every few bases. Its literals then serve the versions to come.
constexpr std::uint64_t kShortestFragmentOfLongCopy = 64;

/// The copy that takes `outer`'s target straight from the source of `inner`, whose target is outer's source.
Copy compose(const Copy& outer, const Copy& inner) {
  return Copy::from(inner.source(), outer.reversed() != inner.reversed(), outer.target, outer.length);
}

}  // namespace

ChainLimiter::ChainLimiter(storage::Workspace& workspace, TextPosition start, unsigned extra_depth)
    : first_cell_(start.value >> kCellBits), cells_(workspace), log_(workspace), extra_depth_(extra_depth) {}

unsigned ChainLimiter::limit_for(std::uint64_t length) const {
  // In copies. Each step of depth is a page that a read may touch, so these bound the time of a region.
  constexpr unsigned kDepthOfAnyCopy = 12;
  constexpr unsigned kDepthPerDoubling = 3;
  return kDepthOfAnyCopy + extra_depth_ + kDepthPerDoubling * static_cast<unsigned>(std::bit_width(length));
}

void ChainLimiter::add(const Copy& copy, bool may_drop, const std::function<void(const Copy&)>& emit) {
  const std::uint64_t shortest =
      copy.length >= 4 * kShortestFragmentOfLongCopy ? kShortestFragmentOfLongCopy : kShortestFragment;
  place(copy, may_drop ? shortest : 0, 0, emit);
}

void ChainLimiter::add_all(std::span<const Copy> copies, const std::function<void(const Copy&)>& emit) {
  if (cells_.file().is_slow()) prefetch(copies);
  constexpr std::size_t kAhead = 8;
  for (std::size_t i = 0; i < copies.size(); ++i) {
    if (i + kAhead < copies.size()) cells_.will_read(cell_of(copies[i + kAhead].source()));
    add(copies[i], true, emit);
  }
}

void ChainLimiter::prefetch(std::span<const Copy> copies) {
  const std::uint64_t in_page = cells_.file().page_size();
  std::vector<std::uint64_t> pages;
  for (const Copy& copy : copies) pages.push_back(cell_of(copy.source()) / in_page);
  cells_.file().prefetch(pages);
}

void ChainLimiter::place(const Copy& copy, std::uint64_t shortest, unsigned level,
                         const std::function<void(const Copy&)>& emit) {
  const unsigned depth = depth_of(copy.source(), copy.length) + 1;
  if (depth <= limit_for(copy.length)) {
    record(copy, depth);
    emit(copy);
  } else if (copy.length >= shortest) {
    split(copy, shortest, level, emit);
  }
}

void ChainLimiter::split(const Copy& copy, std::uint64_t shortest, unsigned level,
                         const std::function<void(const Copy&)>& emit) {
  require(level <= kMaxDepth, "a chain of copies is too long");
  const auto from_literals = [&](TextPosition begin, TextPosition stop) {
    if (begin >= stop || stop - begin < shortest) return;
    const Copy fragment = copy.slice_by_source(begin, stop);
    record(fragment, 1);
    emit(fragment);
  };
  const auto from_copy = [&](const Copy& inner) {
    const Copy fragment = compose(copy.slice_by_source(inner.target, inner.end()), inner);
    if (fragment.length >= shortest) place(fragment, shortest, level + 1, emit);
  };

  // Fragments must come out in the order of their targets, so a reversed copy walks its source backwards.
  TextPosition begin = copy.source();
  TextPosition stop = begin + copy.length;
  const std::uint64_t first = first_logged_after(begin);
  std::uint64_t last = first_logged_after(stop - 1);
  if (last < log_.size() && log_.get(last).target < stop) ++last;
  for (std::uint64_t i = first; i < last; ++i) {
    const Copy whole = log_.get(copy.reversed() ? last - 1 - (i - first) : i);
    const Copy inner = whole.slice(std::max(whole.target, begin), std::min(whole.end(), stop));
    if (copy.reversed()) {
      from_literals(inner.end(), stop);
      stop = inner.target;
    } else {
      from_literals(begin, inner.target);
      begin = inner.end();
    }
    from_copy(inner);
  }
  from_literals(begin, stop);
}

std::uint64_t ChainLimiter::first_logged_after(TextPosition position) {
  return log_.partition_point([&](const Copy& copy) { return copy.end() <= position; });
}

unsigned ChainLimiter::depth_of(TextPosition from, std::uint64_t count) {
  const std::uint64_t stop =
      std::min(((from.value + count - 1) >> kCellBits) + 1, first_cell_ + cells_.size());
  std::uint8_t depth = 0;
  for (std::uint64_t cell = std::max(from.value >> kCellBits, first_cell_); cell < stop;) {
    const auto run = cells_.run_at(cell - first_cell_);
    for (const std::uint8_t bound : run.first(std::min<std::uint64_t>(run.size(), stop - cell))) {
      depth = std::max(depth, bound);
    }
    cell += run.size();
  }
  return depth;
}

void ChainLimiter::record(const Copy& copy, unsigned bound) {
  constexpr std::uint64_t kCell = 1U << kCellBits;
  log_.push_back(copy);
  cells_.grow_to((copy.target.value >> kCellBits) - first_cell_);
  for (TextPosition at = copy.target; at < copy.end();) {
    const std::uint64_t whole_cells = at.value % kCell == 0 ? std::min((copy.end() - at) / kCell, kBatch) : 0;
    const TextPosition stop =
        whole_cells != 0 ? at + whole_cells * kCell : std::min(copy.end(), at + (kCell - at.value % kCell));
    if (whole_cells != 0) {
      record_whole_cells(copy.slice(at, stop), bound);
    } else {
      record_in_cell(copy.slice(at, stop), bound);
    }
    at = stop;
  }
}

void ChainLimiter::record_in_cell(const Copy& part, unsigned bound) {
  const auto depth = static_cast<std::uint8_t>(std::min(depth_of(part.source(), part.length) + 1, bound));
  const std::uint64_t cell = (part.target.value >> kCellBits) - first_cell_;
  if (cell == cells_.size()) {
    cells_.push_back(depth);
  } else if (depth > cells_.get(cell)) {
    cells_.set(cell, depth);
  }
  depth_ = std::max<unsigned>(depth_, depth);
}

void ChainLimiter::record_whole_cells(const Copy& part, unsigned bound) {
  const std::size_t count = part.length >> kCellBits;
  std::array<std::uint8_t, kBatch + 1> below{};
  const std::uint64_t source = part.source().value >> kCellBits;
  const std::uint64_t kept = std::max(source, first_cell_);
  if (kept - source <= count)
    cells_.read(kept - first_cell_, std::span(below).first(count + 1).subspan(kept - source));
  // Unless the two are aligned, a cell's source lies across two cells.
  const std::size_t next = part.source().value % (1U << kCellBits) != 0 ? 1 : 0;
  const auto most = static_cast<std::uint8_t>(bound - 1);
  std::array<std::uint8_t, kBatch> depths{};
  std::uint8_t deepest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    depths[i] = static_cast<std::uint8_t>(std::min(std::max(below[i], below[i + next]), most) + 1);
    deepest = std::max(deepest, depths[i]);
  }
  const std::span<std::uint8_t> used = std::span(depths).first(count);
  if (part.reversed()) std::reverse(used.begin(), used.end());
  cells_.append(used);
  depth_ = std::max<unsigned>(depth_, deepest);
}

}  // namespace slpack::archive
