#include "archive/pages/name_index.hpp"

#include <algorithm>

#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

// A Bloom filter with these lets through one absent name in 120.
constexpr std::size_t kBitsPerName = 10;
constexpr unsigned kProbes = 7;

/// Shorter names first, so that numbered names are in order without leading zeros.
bool comes_before(std::string_view a, std::string_view b) {
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

std::uint64_t probed_bit(std::uint64_t hash, unsigned probe, std::size_t filter_bytes) {
  const auto mixed = static_cast<std::uint32_t>(hash + probe * (hash >> 32));
  return (std::uint64_t{mixed} * 8 * filter_bytes) >> 32;
}

}  // namespace

std::string_view record_name(std::string_view header) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\v' || c == '\f'; };
  std::size_t begin = std::min<std::size_t>(1, header.size());
  while (begin < header.size() && is_blank(header[begin])) ++begin;
  std::size_t end = begin;
  while (end < header.size() && !is_blank(header[end]) && header[end] != '\n' && header[end] != '\r') ++end;
  return header.substr(begin, end - begin);
}

void NameIndexWriter::add(std::string_view name) {
  if (hashes_.empty() || comes_before(name, least_)) least_ = name;
  if (hashes_.empty() || comes_before(greatest_, name)) greatest_ = name;
  hashes_.push_back(NamePage::hash_of(name));
}

void NameIndexWriter::close_page(Outbox& out) {
  if (hashes_.empty()) return;
  ByteVector filter;
  // While the names ascend from page to page, their ranges alone tell the pages apart.
  if (!comes_before(previous_greatest_, least_)) {
    filter.resize(divide_up(hashes_.size() * kBitsPerName, 8));
    for (const std::uint64_t hash : hashes_) {
      for (unsigned probe = 0; probe < kProbes; ++probe) {
        const std::uint64_t bit = probed_bit(hash, probe, filter.size());
        filter[bit / 8] |= static_cast<std::uint8_t>(1U << (bit % 8));
      }
    }
  }
  out.add({table::kNames,
           ColumnCoding::kNone,
           {hashes_.size()},
           {{least_.begin(), least_.end()}, {greatest_.begin(), greatest_.end()}, filter}});
  previous_greatest_ = greatest_;
  hashes_.clear();
}

NamePage::NamePage(const PageOf<NameExtent>& page, const Columns& columns)
    : PageOfRows(page),
      least_(text_of(columns[0])),
      greatest_(text_of(columns[1])),
      filter_(columns[2].begin(), columns[2].end()) {}

std::uint64_t NamePage::hash_of(std::string_view name) { return checksum_of(bytes_of(name)); }

bool NamePage::may_hold(std::string_view name, std::uint64_t hash) const {
  if (comes_before(name, least_) || comes_before(greatest_, name)) return false;
  for (unsigned probe = 0; probe < kProbes && !filter_.empty(); ++probe) {
    const std::uint64_t bit = probed_bit(hash, probe, filter_.size());
    if ((filter_[bit / 8] >> (bit % 8) & 1) == 0) return false;
  }
  return true;
}

}  // namespace slpack::archive
