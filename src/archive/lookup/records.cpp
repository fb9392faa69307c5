#include "archive/lookup/records.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/lookup/name_lookup.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

constexpr std::string_view kHeaderBlanks = " \t\v\f";

std::uint64_t end_of_records(const PlacedSample& sample) {
  return sample.before[SampleExtent::kRecords] + sample.records;
}

/// The layout's total `wanted` before the row in which the total `by` passes `value`.
std::uint64_t total_before_row(Cursor& cursor, LayoutExtent wanted, LayoutExtent by, std::uint64_t value) {
  const LayoutPage& page = *cursor.layout.page(by, value);
  return page.before(page.row_at(by, value), wanted);
}

/// The layout's totals behind that row. It costs the page's descriptions.
Extents<LayoutExtent> totals_through_row(Cursor& cursor, LayoutExtent by, std::uint64_t value) {
  const LayoutPage& page = *cursor.layout.page(by, value);
  return page.before(page.row_at(by, value) + 1);
}

/// The layout's total `along` at the end of a sample that has records.
std::uint64_t end_of_residues(Cursor& cursor, const PlacedSample& sample, LayoutExtent along) {
  const bool has_proteins =
      cursor.samples.total(SampleExtent::kResidues) != cursor.layout.total(LayoutExtent::kResidues);
  if (!has_proteins && !sample.is_protein) return sample.before[SampleExtent::kResidues] + sample.bases;
  const std::uint64_t last_byte = sample.before[SampleExtent::kBytes] + sample.bytes - 1;
  return totals_through_row(cursor, LayoutExtent::kBytes, last_byte)[along];
}

bool has_bytes_as_region(const Sample& sample) { return alphabet_of(sample) == symbols::Alphabet::kBytes; }

}  // namespace

LayoutExtent offset_extent_of(const Record& record) {
  return is_protein_file(record) ? LayoutExtent::kBytes : letters_extent_of(alphabet_of(record));
}

Record record_at(Cursor& cursor, std::uint64_t index) {
  const PlacedSample& sample =
      cursor.samples.page(SampleExtent::kRecords, index)->sample_at(SampleExtent::kRecords, index);
  Record record{.sample = sample.name, .number = index, .is_protein = sample.is_protein};
  const LayoutExtent along = offset_extent_of(record);
  {
    const LayoutPage& page = *cursor.layout.page(LayoutExtent::kRecords, index);
    const std::size_t row = page.row_at(LayoutExtent::kRecords, index);
    record.offset = page.before(row, along);
    record.name = page.name(row);
  }
  const bool is_last = index + 1 == end_of_records(sample);
  const std::uint64_t end = is_last ? end_of_residues(cursor, sample, along)
                                    : total_before_row(cursor, along, LayoutExtent::kRecords, index + 1);
  require(record.offset <= end, "a sample disagrees with the layout");
  record.length = end - record.offset;
  if (record.length != 0) {
    const LayoutPage& page = *cursor.layout.page(along, record.offset);
    const fasta::Stretch lines = page.lines(page.row_at(along, record.offset));
    record.line_width = lines.width != 0 ? std::min(lines.width, lines.residues) : lines.residues;
  }
  return record;
}

std::optional<HeldBy> record_holding(Cursor& cursor, symbols::Alphabet alphabet, std::uint64_t at) {
  const LayoutExtent along = letters_extent_of(alphabet);
  const Extents<LayoutExtent> through = totals_through_row(cursor, along, at);
  const PlacedSample sample = cursor.sample_at(SampleExtent::kBytes, through[LayoutExtent::kBytes] - 1);
  if (has_records(sample) && through[LayoutExtent::kRecords] <= sample.before[SampleExtent::kRecords])
    return std::nullopt;
  Record record = has_records(sample) ? record_at(cursor, through[LayoutExtent::kRecords] - 1)
                                      : as_record(cursor, sample);
  require(offset_extent_of(record) == along && at - record.offset < record.length,
          "a sample disagrees with the layout");
  return HeldBy{std::move(record), sample.number};
}

Record as_record(Cursor& cursor, const PlacedSample& sample) {
  Record record{.sample = sample.name,
                .name = sample.name,
                .is_fasta = false,
                .length = sample.bytes,
                .is_protein = sample.is_protein};
  if (sample.bytes != 0) {
    record.offset = total_before_row(cursor, offset_extent_of(record), LayoutExtent::kBytes,
                                     sample.before[SampleExtent::kBytes]);
  }
  return record;
}

std::string_view first_word(std::string_view header) {
  return {header.begin(), std::ranges::find_first_of(header, kHeaderBlanks)};
}

std::string header_at(Cursor& cursor, std::uint64_t index) {
  const PlacedSample sample = cursor.sample_at(SampleExtent::kRecords, index);
  const LayoutPage& first = *cursor.layout.page(LayoutExtent::kRecords, index);
  std::uint64_t byte = first.before(first.row_at(LayoutExtent::kRecords, index))[LayoutExtent::kBytes];
  std::string header;
  while (byte < sample.before[SampleExtent::kBytes] + sample.bytes && header.size() <= kLongestHeader) {
    const LayoutPage& page = *cursor.layout.page(LayoutExtent::kBytes, byte);
    const std::size_t row = page.row_at(LayoutExtent::kBytes, byte);
    require(!page.is_plain(row), "a sample disagrees with the layout");
    const std::string_view text = page.stretch(row).text;
    const std::size_t end = text.find_first_of("\r\n");
    header += text.substr(0, end);
    if (end != std::string_view::npos) break;
    byte = page.before(row + 1)[LayoutExtent::kBytes];
  }
  header.erase(0, header.find_first_not_of(kHeaderBlanks, 1));
  header.resize(std::min(header.find_last_not_of(kHeaderBlanks) + 1, kLongestHeader));
  return header;
}

RecordFinder::RecordFinder(Cursor& cursor, NameLookup& names, std::optional<PlacedSample> sample)
    : cursor_(cursor), names_(names), sample_(std::move(sample)) {}

template <typename LookUp>
std::optional<Record> RecordFinder::remembered(std::string key, const LookUp& look_up) {
  constexpr std::size_t kMostKnownBytes = 512 * kKiB;
  if (const auto known = known_.find(key); known != known_.end()) return known->second;
  std::optional<Record> record = look_up();
  if (!record) return std::nullopt;
  known_bytes_ += 2 * (key.size() + record->sample.size() + sizeof(Record));
  if (known_bytes_ > kMostKnownBytes) {
    known_.clear();
    known_bytes_ = 0;
  }
  known_.emplace(std::move(key), *record);
  return record;
}

std::optional<Record> RecordFinder::find(std::string_view name) {
  return remembered(fmt::format(":{}", name), [&] {
    // A sample's name may have blanks too, and comes before a header that reads the same.
    const bool has_blanks = first_word(name).size() != name.size();
    std::optional<Record> record = has_blanks ? find_qualified(name) : std::nullopt;
    if (!record) record = sample_ ? find_in(name, *sample_) : find_in_any(name);
    return record || has_blanks ? record : find_qualified(name);
  });
}

Record RecordFinder::get(std::string_view name) {
  if (std::optional<Record> record = find(name)) return *std::move(record);
  if (const std::optional<PlacedSample> sample = names_.look_up_sample(cursor_, name)) {
    const bool has_any = has_records(*sample) && sample->records != 0;
    throw NotFound(
        archive_name(),
        fmt::format("has no record '{}'{}; that is a sample, {}", name,
                    sample_ ? " in sample " + sample_->name : "",
                    has_any ? fmt::format("so name one of its records, as in {}@{}",
                                          record_at(cursor_, sample->first_record).name, sample->name)
                            : "whose name is " + sample->name));
  }
  std::optional<PlacedSample> sample = sample_;
  if (const std::size_t at = name.rfind('@'); at != std::string_view::npos) {
    const std::string_view suffix = name.substr(at + 1);
    if (auto named = sample_named(suffix)) {
      sample = std::move(named);
      name = name.substr(0, at);
    } else if (const std::string hint = names_.nearest_sample(cursor_, suffix, 2); !hint.empty()) {
      throw NotFound(archive_name(), fmt::format("has no sample '{}'{}", suffix, hint));
    }
  }
  const std::string hint =
      sample ? names_.nearest_record(cursor_, name, sample->first_record, end_of_records(*sample))
             : names_.nearest_record(cursor_, name, 0, cursor_.layout.total(LayoutExtent::kRecords));
  throw NotFound(archive_name(), fmt::format("has no record '{}'{}{}", name,
                                             sample ? " in sample " + sample->name : "", hint));
}

std::optional<PlacedSample> RecordFinder::sample_named(std::string_view name) {
  return names_.sample_named(cursor_, name);
}

std::optional<Record> RecordFinder::plain_sample() {
  if (!sample_ || !has_bytes_as_region(*sample_)) return std::nullopt;
  return as_record(cursor_, *sample_);
}

std::optional<Record> RecordFinder::find_in(std::string_view name, const PlacedSample& sample) {
  std::optional<Record> record =
      remembered(fmt::format("{}:{}", sample.number, name), [&] { return find_from(name, 0, sample); });
  if (!record && has_bytes_as_region(sample) && name == sample.name) return as_record(cursor_, sample);
  return record;
}

std::optional<Record> RecordFinder::find_qualified(std::string_view name) {
  for (std::size_t at = name.find('@'); at != std::string_view::npos; at = name.find('@', at + 1)) {
    const std::optional<PlacedSample> sample = sample_named(name.substr(at + 1));
    if (auto record = sample ? find_in(name.substr(0, at), *sample) : std::nullopt) return record;
  }
  if (cursor_.layout.total(LayoutExtent::kByteSymbols) == 0) return std::nullopt;
  const std::optional<PlacedSample> sample = sample_named(name);
  if (!sample || !has_bytes_as_region(*sample)) return std::nullopt;
  return as_record(cursor_, *sample);
}

std::optional<Record> RecordFinder::find_from(std::string_view name, std::uint64_t first,
                                              const PlacedSample& sample) {
  return names_.first_record(cursor_, name, std::max(first, sample.first_record), end_of_records(sample));
}

std::uint64_t RecordFinder::next_sample_with(std::string_view name, const PlacedSample& sample) {
  const std::optional<PlacedRecord> record = names_.first_record(cursor_, name, end_of_records(sample));
  const std::uint64_t next = record ? record->sample_number : cursor_.samples.total(SampleExtent::kSamples);
  const std::optional<PlacedSample> itself = sample_named(name);
  return itself && itself->number > sample.number ? std::min(next, itself->number) : next;
}

bool RecordFinder::has(std::string_view name) { return has_entry(name) || find_qualified(name); }

bool RecordFinder::has_entry(std::string_view name) { return names_.first_record(cursor_, name).has_value(); }

bool RecordFinder::is_in_several_samples(std::string_view name) {
  const std::optional<PlacedRecord> first = names_.first_record(cursor_, name);
  return first && names_.first_record(cursor_, name, first->sample_end);
}

std::optional<Record> RecordFinder::find_in_any(std::string_view name) {
  constexpr std::uint64_t kListed = 8;
  const std::optional<PlacedRecord> first = names_.first_record(cursor_, name);
  std::optional<PlacedRecord> later = first ? names_.first_record(cursor_, name, first->sample_end) : first;
  if (!first || !later) return first;
  const std::uint64_t most = kListed + names_.allow_for_advice(cursor_.samples.total(SampleExtent::kSamples));
  std::string samples = first->sample;
  std::uint64_t count = 1;
  for (; later && count < most; later = names_.first_record(cursor_, name, later->sample_end)) {
    if (++count <= kListed) samples += ", " + later->sample;
  }
  throw BadRegion(archive_name(),
                  fmt::format("'{}' is in {}{} samples ({}{}); pick one as RECORD@SAMPLE, as in {}@{}", name,
                              later ? "over " : "", count, samples, later || count > kListed ? ", ..." : "",
                              name, first->sample));
}

}  // namespace slpack::archive
