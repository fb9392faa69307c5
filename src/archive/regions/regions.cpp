#include "archive/regions/regions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "slpack/error.hpp"
#include "text/fasta/characters.hpp"

namespace slpack::archive {
namespace {

/// Leaves room in 64 bits for a region and its flanks to go round.
constexpr std::uint64_t kLongestCircle = std::uint64_t{1} << 60;

RegionParts split_braced(const std::string& archive, std::string_view text) {
  const std::size_t close = text.find('}');
  const std::string_view rest = text.substr(std::min(close, text.size() - 1) + 1);
  if (close == std::string_view::npos || (!rest.empty() && rest[0] != ':' && rest[0] != '@')) {
    throw NotFound(archive, fmt::format("'{}' is not of the form {{NAME}}:FROM-TO", text));
  }
  const std::size_t colon = std::min(rest.rfind(':'), rest.size());
  return {std::string(text.substr(1, close - 1)).append(rest.substr(0, colon)), rest.substr(colon)};
}

}  // namespace

Region region_of(Record record, Interval interval, bool circular) {
  const std::uint64_t length = record.length;
  circular = circular && length != 0 && length <= kLongestCircle;
  if (interval.wraps && (!circular || interval.begin >= length))
    return {std::move(record), length, length, true};
  std::uint64_t end = interval.wraps ? length + interval.end : interval.end;
  if (end == Interval::kToEnd) end = length;
  const std::uint64_t limit = circular && interval.begin <= end ? 2 * length : length;
  return {std::move(record), std::min(interval.begin, limit), std::min(end, limit), end > limit, circular};
}

Flanks add_flanks(Region& region, std::uint64_t flank) {
  const std::uint64_t length = region.record.length;
  if (region.clipped && region.begin == region.end) return {};
  const Flanks added{std::min(flank, region.circular ? length : region.begin),
                     std::min(flank, region.circular ? length : length - region.end)};
  const std::uint64_t turn = added.before > region.begin ? length : 0;
  region.begin += turn - added.before;
  region.end += turn + added.after;
  return added;
}

RegionParts split_region(const std::string& archive, std::string_view text,
                         const std::function<bool(std::string_view)>& is_name) {
  if (text.starts_with('{')) return split_braced(archive, text);
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return {std::string(text)};
  RegionParts parts{std::string(text.substr(0, colon)), text.substr(colon)};
  if (is_name(text)) {
    if (!is_name(parts.name)) return {std::string(text)};
    throw NotFound(archive, fmt::format("'{0}' is ambiguous; write {{{0}}} or {{{1}}}{2}", text, parts.name,
                                        parts.suffix));
  }
  // Without a range after it, the colon is likelier to be part of a mistyped name.
  return parse_range(parts.range(), true) || is_name(parts.name) ? parts : RegionParts{std::string(text)};
}

Region region_in(const std::string& archive, Record record, std::string_view range, bool circular) {
  const std::optional<Interval> interval = parse_range(range, circular);
  if (!interval) {
    throw NotFound(archive, fmt::format("'{}' is not a range of {}; write FROM-TO, with FROM not after TO",
                                        range, record.name));
  }
  return region_of(std::move(record), *interval, circular);
}

Region find_region(RecordFinder& records, std::string_view text, bool circular) {
  const auto is_name = [&](std::string_view name) { return records.find(name).has_value(); };
  return find_region(records, text, split_region(records.archive_name(), text, is_name), circular);
}

Region find_region(RecordFinder& records, std::string_view text, const RegionParts& parts, bool circular) {
  const std::string& archive = records.archive_name();
  if (text.find(':') == std::string_view::npos && text.find('{') == std::string_view::npos &&
      !records.find(text)) {
    // Among proteins, what is no range is likelier to be a record's name, mistyped.
    if (std::optional<Record> plain = records.plain_sample();
        plain && (!plain->is_protein || parse_range(text, circular)))
      return region_in(archive, *std::move(plain), text, circular);
  }
  return region_in(archive, records.get(parts.name), parts.range(), circular);
}

std::string lack_of_other_strand(const Record& record) {
  return fmt::format("sample {} is {}, so it has no other strand", record.sample,
                     record.is_protein ? "protein" : "not FASTA");
}

MutableBytes LetterReader::residues(std::uint64_t first, std::uint64_t count) {
  const TextPosition begin = cursor_.bases_before(first);
  const TextPosition end = cursor_.bases_before(first + count);
  require(begin <= end && end - begin <= count, "the runs disagree with the layout");
  packed_.grow_to(symbols::packed_size(symbols::Alphabet::kBases, count));
  if (begin != end) cursor_.text(symbols::Alphabet::kBases).read(begin, end - begin, packed_.data());
  letters_.resize(count);
  cursor_.spell(first, {packed_.data(), begin, end - begin}, letters_);
  return letters_;
}

MutableBytes LetterReader::bytes(std::uint64_t first, std::uint64_t count) {
  packed_.grow_to(count);
  cursor_.text(symbols::Alphabet::kBytes).read({first}, count, packed_.data());
  return {packed_.data(), count};
}

MutableBytes LetterReader::file_bytes(std::uint64_t first, std::uint64_t count) {
  if (!files_) files_.emplace(cursor_);
  letters_.resize(count);
  files_->read(FileOffset{first}, letters_);
  return letters_;
}

void LetterReader::read(const Region& region, bool reverse_complement,
                        const std::function<void(std::string_view)>& write) {
  const Record& record = region.record;
  const std::string& archive = cursor_.pages.container().name();
  const bool is_bases = alphabet_of(record) == symbols::Alphabet::kBases;
  const std::uint64_t total = cursor_.layout.total(offset_extent_of(record));
  const auto letters_at = [&](std::uint64_t first, std::uint64_t count) {
    if (is_bases) return residues(first, count);
    return is_protein_file(record) ? file_bytes(first, count) : bytes(first, count);
  };
  if (region.begin > region.end || (region.end > record.length && (!region.circular || record.length == 0)) ||
      record.offset > total || record.length > total - record.offset) {
    throw Error(archive, fmt::format("{}-{} lies outside {}", region.begin + 1, region.end, record.name));
  }
  if (reverse_complement && !is_bases) throw Error(archive, lack_of_other_strand(record));
  for (std::uint64_t done = 0, size = region.end - region.begin; done < size;) {
    // The next letter to give. No part runs across the record's ends.
    const std::uint64_t at =
        (reverse_complement ? region.end - done - 1 : region.begin + done) % record.length;
    const std::uint64_t count =
        std::min({kMaxRead, size - done, reverse_complement ? at + 1 : record.length - at});
    const MutableBytes part = letters_at(record.offset + (reverse_complement ? at + 1 - count : at), count);
    if (reverse_complement) {
      std::reverse(part.begin(), part.end());
      for (std::uint8_t& letter : part) letter = fasta::kComplements[letter];
    }
    write(text_of(part));
    done += count;
  }
}

}  // namespace slpack::archive
