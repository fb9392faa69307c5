#include "archive/lookup/name_lookup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "archive/lookup/records.hpp"
#include "io/name_encoding.hpp"
#include "util/nearest.hpp"

namespace slpack::archive {
namespace {

void put_varints(ByteVector& out, std::initializer_list<std::uint64_t> values) {
  for (const std::uint64_t value : values) put_varint(out, value);
}

template <typename... Fields>
void read_varints(ByteReader& in, Fields&... fields) {
  ((fields = static_cast<Fields>(in.varint())), ...);
}

void put_row(ByteVector& row, const PlacedRecord& record) {
  put_string(row, record.sample);
  put_varints(row, {record.length, record.line_width, record.offset, record.number, record.is_protein,
                    record.sample_number, record.sample_end});
}

PlacedRecord record_from(std::string_view row, std::string_view name) {
  ByteReader in(bytes_of(row));
  PlacedRecord record{{.sample = std::string(in.string()), .name = std::string(name)}};
  read_varints(in, record.length, record.line_width, record.offset, record.number, record.is_protein,
               record.sample_number, record.sample_end);
  return record;
}

PlacedRecord placed_record_at(Cursor& cursor, std::uint64_t number) {
  PlacedRecord record{record_at(cursor, number)};
  const PlacedSample& sample =
      cursor.samples.page(SampleExtent::kRecords, number)->sample_at(SampleExtent::kRecords, number);
  record.sample_number = sample.number;
  record.sample_end = sample.first_record + sample.records;
  return record;
}

/// Calls `visit` with the number and name of each record in [first, end), until it returns false.
template <typename Visit>
void for_each_name(Cursor& cursor, std::uint64_t first, std::uint64_t end, const Visit& visit) {
  while (first < end) {
    const auto page = cursor.layout.page(LayoutExtent::kRecords, first);
    for (std::size_t row = page->row_at(LayoutExtent::kRecords, first); row < page->size() && first < end;
         ++row) {
      if (page->extent(row, LayoutExtent::kRecords) != 0 && !visit(first++, page->name(row))) return;
    }
  }
}

/// `key` gives the name under which a sample is found.
template <typename Key>
std::optional<PlacedSample> sample_by(const Key& key, NameTable& table, Cursor& cursor,
                                      std::string_view name) {
  const std::uint64_t end = cursor.samples.total(SampleExtent::kSamples);
  const auto row = table.find(name, 0, end, [&](const NameTable::Add& add) {
    cursor.for_each_sample(
        [&](const PlacedSample& sample) { add(std::invoke(key, sample), sample.number, row_of(sample)); });
  });
  if (row) return row->empty() ? std::nullopt : std::optional(sample_from(*row));
  for (std::uint64_t first = 0; first < end;) {
    const SamplePage& page = *cursor.samples.page(SampleExtent::kSamples, first);
    table.count_scan(page.ref.offset.value, page.samples.size(), page.samples.size());
    for (const PlacedSample& sample : page.samples) {
      if (std::invoke(key, sample) == name) return sample;
    }
    first = page.ref.end(SampleExtent::kSamples);
  }
  return std::nullopt;
}

void add_records(Cursor& cursor, bool by_header, const NameTable::Add& add) {
  ByteVector row;
  for (std::uint64_t number = 0; number < cursor.layout.total(LayoutExtent::kRecords); ++number) {
    const PlacedRecord record = placed_record_at(cursor, number);
    row.clear();
    put_row(row, record);
    if (!by_header) {
      add(record.name, number, row);
    } else if (const std::string header = header_at(cursor, number);
               header != record.name && first_word(header) == record.name) {
      add(header, number, row);
    }
  }
}

/// Reads the layout pages that the name index does not rule out.
std::optional<std::uint64_t> scan_records(Cursor& cursor, NameTable& table, std::string_view name,
                                          std::uint64_t first, std::uint64_t end) {
  const std::string_view word = first_word(name);
  const std::uint64_t hash = NamePage::hash_of(word);
  TableReader<NamePage> filters(cursor.pages, table::kNames);
  std::optional<std::uint64_t> found;
  const auto check = [&](std::uint64_t number, std::string_view other) {
    if (other != word) return true;
    table.count(1);
    if (word == name || header_at(cursor, number) == name) found = number;
    return !found;
  };
  while (first < end && !found) {
    const NamePage& page = *filters.page(NameExtent::kRecords, first);
    const std::uint64_t stop = std::min(end, page.ref.end(NameExtent::kRecords));
    table.count(1);
    if (page.may_hold(word, hash)) {
      for_each_name(cursor, first, stop, check);
      table.count_scan(page.ref.offset.value, page.ref.extent(NameExtent::kRecords),
                       found.value_or(stop) - first);
    }
    first = stop;
  }
  return found;
}

std::size_t edits_allowed_in(std::string_view name) { return 2 + name.size() / 3; }

}  // namespace

ByteVector row_of(const PlacedSample& sample) {
  ByteVector row;
  put_string(row, sample.name);
  put_string(row, sample.file_name);
  put_varints(row, {sample.is_fasta, sample.is_protein, sample.bytes, sample.records, sample.bases,
                    sample.number, sample.first_record, sample.before[SampleExtent::kBytes],
                    sample.before[SampleExtent::kResidues]});
  if (sample.checksum) put_varint(row, *sample.checksum);
  return row;
}

PlacedSample sample_from(std::string_view row) {
  ByteReader in(bytes_of(row));
  PlacedSample sample;
  sample.name = in.string();
  sample.file_name = in.string();
  read_varints(in, sample.is_fasta, sample.is_protein, sample.bytes, sample.records, sample.bases,
               sample.number, sample.first_record, sample.before[SampleExtent::kBytes],
               sample.before[SampleExtent::kResidues]);
  sample.before[SampleExtent::kSamples] = sample.number;
  sample.before[SampleExtent::kRecords] = sample.first_record;
  if (!in.done()) sample.checksum = in.varint();
  return sample;
}

NameLookup::NameLookup(const Container& container, storage::Workspace& workspace)
    : samples_(workspace, container.total(table::kSamples, SampleExtent::kSamples)),
      files_(workspace, container.total(table::kSamples, SampleExtent::kSamples)),
      composed_samples_(workspace, container.total(table::kSamples, SampleExtent::kSamples)),
      composed_files_(workspace, container.total(table::kSamples, SampleExtent::kSamples)),
      records_(workspace, container.total(table::kSamples, SampleExtent::kRecords)),
      headers_(workspace, container.total(table::kSamples, SampleExtent::kRecords)) {}

std::optional<PlacedSample> NameLookup::sample_named(Cursor& cursor, std::string_view name) {
  return sample_by(&Sample::name, samples_, cursor, name);
}

std::optional<PlacedSample> NameLookup::sample_of_file(Cursor& cursor, std::string_view file_name) {
  return sample_by(&Sample::file_name, files_, cursor, file_name);
}

std::optional<PlacedSample> NameLookup::look_up_sample(Cursor& cursor, std::string_view name) {
  std::optional<PlacedSample> sample = sample_named(cursor, name);
  if (!sample) sample = sample_of_file(cursor, name);
  if (sample || std::ranges::all_of(bytes_of(name), [](std::uint8_t byte) { return byte < 0x80; }))
    return sample;
  const std::string wanted = io::composed(std::string(name));
  sample = sample_by([](const Sample& other) { return io::composed(other.name); }, composed_samples_, cursor,
                     wanted);
  return sample ? sample
                : sample_by([](const Sample& other) { return io::composed(other.file_name); },
                            composed_files_, cursor, wanted);
}

PlacedSample NameLookup::find_sample(Cursor& cursor, std::string_view name) {
  if (std::optional<PlacedSample> sample = look_up_sample(cursor, name)) return *std::move(sample);
  throw NotFound(cursor.pages.container().name(),
                 fmt::format("has no sample '{}'{}", name, sample_hint(cursor, name)));
}

std::optional<PlacedRecord> NameLookup::first_record(Cursor& cursor, std::string_view name,
                                                     std::uint64_t first, std::uint64_t end) {
  end = std::min(end, cursor.layout.total(LayoutExtent::kRecords));
  if (first >= end) return std::nullopt;
  const std::string_view word = first_word(name);
  NameTable& table = word == name ? records_ : headers_;
  const auto row = table.find(name, first, end,
                              [&](const NameTable::Add& add) { add_records(cursor, word != name, add); });
  if (row) return row->empty() ? std::nullopt : std::optional(record_from(*row, word));
  const std::optional<std::uint64_t> number = scan_records(cursor, table, name, first, end);
  return number ? std::optional(placed_record_at(cursor, *number)) : std::nullopt;
}

std::string NameLookup::sample_hint(Cursor& cursor, std::string_view name) {
  const std::optional<PlacedRecord> record = first_record(cursor, name);
  return record ? "; that is a record, in sample " + record->sample
                : nearest_sample(cursor, name, edits_allowed_in(name));
}

std::string NameLookup::nearest_sample(Cursor& cursor, std::string_view name, std::size_t edits) {
  Nearest nearest(name, edits);
  const std::uint64_t end = allow_for_advice(cursor.samples.total(SampleExtent::kSamples));
  for (std::uint64_t number = 0; number < end; ++number)
    nearest.offer(cursor.sample_at(SampleExtent::kSamples, number).name);
  return nearest.hint();
}

std::string NameLookup::nearest_record(Cursor& cursor, std::string_view name, std::uint64_t first,
                                       std::uint64_t end) {
  Nearest nearest(name, edits_allowed_in(name));
  for_each_name(cursor, first, first + allow_for_advice(end - first),
                [&](std::uint64_t /*number*/, std::string_view other) {
                  nearest.offer(other);
                  return true;
                });
  return nearest.hint();
}

std::uint64_t NameLookup::allow_for_advice(std::uint64_t wanted) {
  constexpr std::uint64_t kAlways = 64;
  constexpr std::uint64_t kMany = std::uint64_t{1} << 17;
  constexpr std::uint64_t kMostAtOnce = std::uint64_t{1} << 20;
  if (wanted <= kAlways) return wanted;
  if (read_for_advice_ >= kMany) return 0;
  read_for_advice_ += wanted;
  return std::min(wanted, kMostAtOnce);
}

}  // namespace slpack::archive
