#include "archive/read/records.hpp"

#include <fmt/core.h>

#include "archive/read/find_samples.hpp"
#include "slpack/error.hpp"
#include "util/nearest.hpp"

namespace slpack::archive {
namespace {

std::uint64_t first_residue_of(Cursor& cursor, std::uint64_t record) {
  const LayoutPage& page = *cursor.layout.page(LayoutExtent::kRecords, record);
  return page.before(page.row_at(LayoutExtent::kRecords, record))[LayoutExtent::kResidues];
}

/// Calls `visit` with the number and name of each record in [first, end).
template <typename Visit>
void for_each_name(Cursor& cursor, std::uint64_t first, std::uint64_t end, const Visit& visit) {
  while (first < end) {
    const auto page = cursor.layout.page(LayoutExtent::kRecords, first);
    for (std::size_t row = page->row_at(LayoutExtent::kRecords, first); row < page->size() && first < end;
         ++row) {
      if (page->extent(row, LayoutExtent::kRecords) != 0)
        visit(first++, record_name(page->stretch(row).text));
    }
  }
}

}  // namespace

Record record_at(Cursor& cursor, std::uint64_t index) {
  const PlacedSample& sample =
      cursor.samples.page(SampleExtent::kRecords, index)->sample_at(SampleExtent::kRecords, index);
  Record record{.sample = sample.name, .offset = first_residue_of(cursor, index)};
  for_each_name(cursor, index, index + 1,
                [&](std::uint64_t /*index*/, std::string_view name) { record.name = name; });
  const bool is_last = index + 1 == sample.before[SampleExtent::kRecords] + sample.records;
  const std::uint64_t end =
      is_last ? sample.before[SampleExtent::kResidues] + sample.bases : first_residue_of(cursor, index + 1);
  require(record.offset <= end, "a sample disagrees with the layout");
  record.length = end - record.offset;
  if (record.length != 0) {
    const LayoutPage& page = *cursor.layout.page(LayoutExtent::kResidues, record.offset);
    const fasta::Stretch lines = page.stretch(page.row_at(LayoutExtent::kResidues, record.offset));
    record.line_width = lines.width != 0 ? std::min(lines.width, lines.residues) : lines.residues;
  }
  return record;
}

std::optional<Record> record_holding(Cursor& cursor, std::uint64_t residue) {
  const LayoutPage& page = *cursor.layout.page(LayoutExtent::kResidues, residue);
  const std::uint64_t started =
      page.before(page.row_at(LayoutExtent::kResidues, residue) + 1)[LayoutExtent::kRecords];
  if (started == 0) return std::nullopt;
  Record record = record_at(cursor, started - 1);
  if (residue - record.offset >= record.length) return std::nullopt;
  return record;
}

Record as_record(Cursor& cursor, const PlacedSample& sample) {
  Record record{.sample = sample.name, .name = sample.name, .is_fasta = false, .length = sample.bytes};
  if (sample.bytes != 0) {
    const LayoutPage& page = *cursor.layout.page(LayoutExtent::kBytes, sample.before[SampleExtent::kBytes]);
    record.offset = page.before(
        page.row_at(LayoutExtent::kBytes, sample.before[SampleExtent::kBytes]))[LayoutExtent::kByteSymbols];
  }
  return record;
}

RecordFinder::RecordFinder(Cursor& cursor, const std::string& sample) : cursor_(cursor) {
  if (!sample.empty())
    sample_ = cursor.sample_at(SampleExtent::kSamples, find_samples(cursor, {sample}).front());
}

std::optional<Record> RecordFinder::find(std::string_view name) {
  constexpr std::size_t kMostKnownBytes = 512 * kKiB;
  std::string wanted(name);
  if (const auto known = known_.find(wanted); known != known_.end()) return known->second;
  std::optional<Record> record = look_up(name);
  if (!record) return std::nullopt;
  known_bytes_ += 2 * (name.size() + record->sample.size() + sizeof(Record));
  if (known_bytes_ > kMostKnownBytes) {
    known_.clear();
    known_bytes_ = 0;
  }
  known_.emplace(std::move(wanted), *record);
  return record;
}

Record RecordFinder::get(std::string_view name) {
  if (std::optional<Record> record = find(name)) return *std::move(record);
  std::optional<PlacedSample> sample = sample_;
  if (const std::size_t at = name.rfind('@'); at != std::string_view::npos) {
    const std::string_view record = name.substr(0, at);
    if (auto named = sample_named(name.substr(at + 1))) {
      sample = std::move(named);
      name = record;
    } else {
      Nearest nearest(name.substr(at + 1), 2);
      cursor_.for_each_sample([&](const Sample& other) { nearest.offer(other.name); });
      if (nearest.best()) {
        throw NotFound(archive_name(),
                       fmt::format("has no sample '{}'{}", name.substr(at + 1), nearest.hint()));
      }
    }
  }
  Nearest nearest(name, 2 + name.size() / 3);
  const std::uint64_t first = sample ? sample->before[SampleExtent::kRecords] : 0;
  for_each_name(cursor_, first,
                sample ? first + sample->records : cursor_.layout.total(LayoutExtent::kRecords),
                [&](std::uint64_t /*index*/, std::string_view other) { nearest.offer(other); });
  throw NotFound(archive_name(), fmt::format("has no record '{}'{}{}", name,
                                             sample ? " in sample " + sample->name : "", nearest.hint()));
}

std::optional<Record> RecordFinder::plain_sample() {
  if (!sample_ || has_records(*sample_)) return std::nullopt;
  return as_record(cursor_, *sample_);
}

std::optional<Record> RecordFinder::look_up(std::string_view name) {
  if (auto record = sample_ ? find_in(name, *sample_)
                            : find_among(name, 0, cursor_.layout.total(LayoutExtent::kRecords))) {
    return record;
  }
  for (std::size_t at = name.find('@'); at != std::string_view::npos; at = name.find('@', at + 1)) {
    const std::optional<PlacedSample> sample = sample_named(name.substr(at + 1));
    if (auto record = sample ? find_in(name.substr(0, at), *sample) : std::nullopt) return record;
  }
  if (cursor_.layout.total(LayoutExtent::kByteSymbols) == 0) return std::nullopt;
  const std::optional<PlacedSample> sample = sample_named(name);
  if (!sample || has_records(*sample)) return std::nullopt;
  return as_record(cursor_, *sample);
}

std::optional<Record> RecordFinder::find_in(std::string_view name, const PlacedSample& sample) {
  return find_among(name, sample.before[SampleExtent::kRecords],
                    sample.before[SampleExtent::kRecords] + sample.records);
}

std::optional<Record> RecordFinder::find_among(std::string_view name, std::uint64_t first,
                                               std::uint64_t end) {
  constexpr std::uint64_t kListed = 8;
  const std::uint64_t hash = NamePage::hash_of(name);
  std::optional<Record> found;
  std::string samples;
  std::uint64_t sample_count = 0;
  std::uint64_t next_sample_start = 0;
  const auto check = [&](std::uint64_t index, std::string_view other) {
    if (other != name || index < next_sample_start) return;
    const PlacedSample sample = cursor_.sample_at(SampleExtent::kRecords, index);
    next_sample_start = sample.before[SampleExtent::kRecords] + sample.records;
    if (++sample_count <= kListed) samples += (found ? ", " : "") + sample.name;
    if (!found) found = record_at(cursor_, index);
  };
  TableReader<NamePage> index(cursor_.pages, table::kNames);
  while (first < end) {
    const NamePage& page = *index.page(NameExtent::kRecords, first);
    const std::uint64_t stop = std::min(end, page.ref.end(NameExtent::kRecords));
    if (page.may_hold(name, hash)) for_each_name(cursor_, first, stop, check);
    first = stop;
  }
  if (sample_count > 1) {
    throw Error(
        archive_name(),
        fmt::format("'{}' is in {} samples ({}{}); pick one as RECORD@SAMPLE, as in {}@{}", name,
                    sample_count, samples, sample_count > kListed ? ", ..." : "", name, found->sample));
  }
  return found;
}

std::optional<PlacedSample> RecordFinder::sample_named(std::string_view name) {
  std::optional<PlacedSample> found;
  cursor_.for_each_sample([&](const PlacedSample& sample) {
    if (sample.name == name) found = sample;
  });
  return found;
}

}  // namespace slpack::archive
