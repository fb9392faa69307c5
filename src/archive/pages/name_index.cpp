#include "archive/pages/name_index.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

// A Bloom filter with these lets through one absent name in 120.
constexpr std::size_t kBitsPerName = 10;
constexpr unsigned kProbes = 7;
/// A filter of very few bits lets through more than its share.
constexpr std::size_t kSpareFilterBytes = 4;
/// Shortened keys may let through one name of the other pages in this many, as the filter itself does.
constexpr std::size_t kNamesPerStray = 128;
constexpr std::size_t kMostWitnesses = 1024;
constexpr std::size_t kMostWitnessBytes = 128 * kKiB;
constexpr std::uint64_t kUnfilteredBytesOfBest = 512 * kKiB;

std::uint64_t key_hash(std::string_view name, std::uint64_t dropped) {
  return NamePage::hash_of(name.substr(0, name.size() - std::min<std::uint64_t>(dropped, name.size())));
}

/// Shorter names first, so that numbered names are in order without leading zeros.
bool comes_before(std::string_view a, std::string_view b) {
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

std::uint64_t probed_bit(std::uint64_t hash, unsigned probe, std::size_t filter_bytes) {
  const auto mixed = static_cast<std::uint32_t>(hash + probe * (hash >> 32));
  return (std::uint64_t{mixed} * 8 * filter_bytes) >> 32;
}

ByteVector filter_of(const std::vector<std::uint64_t>& hashes) {
  ByteVector filter(divide_up(hashes.size() * kBitsPerName, 8) + kSpareFilterBytes);
  for (const std::uint64_t hash : hashes) {
    for (unsigned probe = 0; probe < kProbes; ++probe) {
      const std::uint64_t bit = probed_bit(hash, probe, filter.size());
      filter[bit / 8] |= static_cast<std::uint8_t>(1U << (bit % 8));
    }
  }
  return filter;
}

}  // namespace

std::string_view record_name(std::string_view header) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\v' || c == '\f'; };
  std::size_t begin = std::min<std::size_t>(1, header.size());
  while (begin < header.size() && is_blank(header[begin])) ++begin;
  std::size_t end = begin;
  const auto ends_name = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (end < header.size() && !ends_name(header[end])) ++end;
  return header.substr(begin, end - begin);
}

NameIndexWriter::NameIndexWriter(bool best) : unfiltered_bytes_(best ? kUnfilteredBytesOfBest : 0) {}

void NameIndexWriter::add(std::string_view name) {
  const bool is_first = starts_.size() == 1;
  if (is_first || comes_before(name, least_)) least_ = name;
  if (is_first || comes_before(greatest_, name)) greatest_ = name;
  names_ += name;
  starts_.push_back(static_cast<std::uint32_t>(names_.size()));
}

std::size_t NameIndexWriter::NameKeys::slot_of(std::uint64_t hash) const {
  const std::size_t mask = slots.size() - 1;
  std::size_t slot = hash & mask;
  while (slots[slot] != 0 && hashes[slots[slot] - 1] != hash) slot = (slot + 1) & mask;
  return slot;
}

NameIndexWriter::NameKeys NameIndexWriter::keys_without(std::size_t dropped) const {
  NameKeys keys{dropped, {}, std::vector<std::uint32_t>(std::bit_ceil(2 * starts_.size()))};
  for (std::size_t i = 0; i + 1 < starts_.size(); ++i) {
    const std::uint64_t hash = key_hash(name(i), dropped);
    std::uint32_t& slot = keys.slots[keys.slot_of(hash)];
    if (slot != 0) continue;
    keys.hashes.push_back(hash);
    slot = static_cast<std::uint32_t>(keys.hashes.size());
  }
  return keys;
}

bool NameIndexWriter::tells_pages_apart(const NameKeys& keys, const NameKeys& whole) const {
  const auto strays = std::ranges::count_if(witnesses_, [&](std::string_view witness) {
    return keys.has(key_hash(witness, keys.dropped)) && !whole.has(NamePage::hash_of(witness));
  });
  return static_cast<std::size_t>(strays) <= witnesses_.size() / kNamesPerStray;
}

NameIndexWriter::NameKeys NameIndexWriter::choose_keys() const {
  // How many names come to share the key of the name before when exactly so many bytes are dropped.
  std::array<std::size_t, kMostDropped + 1> merged{};
  for (std::size_t i = 1; i + 1 < starts_.size(); ++i) {
    const std::string_view later = name(i);
    if (later.size() != name(i - 1).size()) continue;
    const auto differing =
        static_cast<std::size_t>(later.end() - std::ranges::mismatch(later, name(i - 1)).in1);
    if (differing <= kMostDropped) ++merged[differing];
  }
  const NameKeys whole = keys_without(0);
  NameKeys chosen = whole;
  std::size_t families = starts_.size() - 1 - merged[0];
  for (std::size_t dropped = 1, last_tried = families; dropped <= kMostDropped && !witnesses_.empty();
       ++dropped) {
    families -= merged[dropped];
    // A trial takes a pass over the names, so it has to promise a third fewer keys.
    if (3 * families > 2 * last_tried) continue;
    last_tried = families;
    NameKeys keys = keys_without(dropped);
    if (!tells_pages_apart(keys, whole)) break;
    chosen = std::move(keys);
  }
  return chosen;
}

void NameIndexWriter::keep_witnesses() {
  for (std::size_t i = 0; i + 1 < starts_.size(); ++i) {
    if ((earlier_names_++ & (stride_ - 1)) != 0) continue;
    witness_bytes_ += witnesses_.emplace_back(name(i)).size();
    if (witnesses_.size() < kMostWitnesses && witness_bytes_ < kMostWitnessBytes) continue;
    stride_ *= 2;
    witness_bytes_ = 0;
    for (std::size_t kept = 0; 2 * kept < witnesses_.size(); ++kept) {
      witnesses_[kept].swap(witnesses_[2 * kept]);
      witness_bytes_ += witnesses_[kept].size();
    }
    witnesses_.resize(divide_up(witnesses_.size(), 2));
  }
}

void NameIndexWriter::close_page(Outbox& out) {
  if (starts_.size() == 1) return;
  std::vector<ByteVector> columns = {
      {least_.begin(), least_.end()}, {greatest_.begin(), greatest_.end()}, {}};
  const bool is_early = names_.size() < unfiltered_bytes_;
  unfiltered_bytes_ = is_early ? unfiltered_bytes_ - names_.size() : 0;
  // While the names ascend from page to page, their ranges alone tell the pages apart.
  if (!is_early && !comes_before(previous_greatest_, least_)) {
    const NameKeys keys = choose_keys();
    columns.back() = filter_of(keys.hashes);
    if (keys.dropped != 0) put_varint(columns.emplace_back(), keys.dropped);
  }
  out.add({table::kNames, ColumnCoding::kNone, {starts_.size() - 1}, std::move(columns)});
  previous_greatest_ = greatest_;
  keep_witnesses();
  names_.clear();
  starts_.resize(1);
}

NamePage::NamePage(const PageOf<NameExtent>& page, const Columns& columns)
    : PageOfRows(page),
      least_(text_of(columns[0])),
      greatest_(text_of(columns[1])),
      filter_(columns[2].begin(), columns[2].end()),
      dropped_(columns.version() > 1 && columns.size() > 3 ? ByteReader(columns[3]).varint() : 0) {}

std::uint64_t NamePage::hash_of(std::string_view name) { return checksum_of(bytes_of(name)); }

bool NamePage::may_hold(std::string_view name, std::uint64_t hash) const {
  if (comes_before(name, least_) || comes_before(greatest_, name)) return false;
  if (dropped_ != 0) hash = key_hash(name, dropped_);
  for (unsigned probe = 0; probe < kProbes && !filter_.empty(); ++probe) {
    const std::uint64_t bit = probed_bit(hash, probe, filter_.size());
    if ((filter_[bit / 8] >> (bit % 8) & 1) == 0) return false;
  }
  return true;
}

}  // namespace slpack::archive
