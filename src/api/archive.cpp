#include "slpack/archive.hpp"

#include <fmt/format.h>

#include "api/archive_impl.hpp"
#include "archive/lookup/describe.hpp"
#include "archive/regions/extract.hpp"
#include "archive/regions/regions.hpp"
#include "archive/restore/decompress.hpp"
#include "archive/search/amplicons.hpp"
#include "archive/search/search.hpp"

namespace slpack {
namespace {

void check_record_number(archive::Cursor& cursor, std::uint64_t number) {
  if (number >= cursor.layout.total(archive::LayoutExtent::kRecords))
    throw NotFound(cursor.pages.container().name(), fmt::format("has no record number {}", number));
}

}  // namespace

Archive::Archive(const std::string& path, const Options& options)
    : impl_(std::make_shared<Impl>(path, options)) {}
Archive::Archive(Archive&&) noexcept = default;
Archive& Archive::operator=(Archive&&) noexcept = default;
Archive::~Archive() = default;

ArchiveInfo Archive::info() const { return archive::describe(impl_->file.archive().container()); }

void Archive::for_each_sample(const std::function<void(const Sample&)>& visit) const {
  impl_->with_cursor([&](archive::Cursor& cursor) { cursor.for_each_sample(visit); });
}

void Archive::for_each_record(const std::function<void(const Record&)>& visit) const {
  impl_->with_cursor([&](archive::Cursor& cursor) {
    const std::uint64_t records = cursor.layout.total(archive::LayoutExtent::kRecords);
    for (std::uint64_t i = 0; i < records; ++i) visit(archive::record_at(cursor, i));
  });
}

Sample Archive::sample_at(std::uint64_t number) const {
  return impl_->with_cursor([&](archive::Cursor& cursor) -> Sample {
    if (number >= cursor.samples.total(archive::SampleExtent::kSamples))
      throw NotFound(impl_->file.archive().name(), fmt::format("has no sample number {}", number));
    return cursor.sample_at(archive::SampleExtent::kSamples, number);
  });
}

Record Archive::record_at(std::uint64_t number) const {
  return impl_->with_cursor([&](archive::Cursor& cursor) {
    check_record_number(cursor, number);
    return archive::record_at(cursor, number);
  });
}

Sample Archive::find_sample(std::string_view name) const {
  return impl_->with_cursor(
      [&](archive::Cursor& cursor) -> Sample { return impl_->find_sample(cursor, name); });
}

std::optional<Sample> Archive::look_up_sample(std::string_view name) const {
  return impl_->with_cursor([&](archive::Cursor& cursor) { return impl_->look_up_sample(cursor, name); });
}

std::optional<Sample> Archive::look_up_file(std::string_view file_name) const {
  return impl_->with_cursor(
      [&](archive::Cursor& cursor) { return impl_->names().sample_of_file(cursor, file_name); });
}

Record Archive::find_record(std::string_view name, const std::string& sample) const {
  return impl_->with_cursor(
      [&](archive::Cursor& cursor) { return impl_->records_of(cursor, sample).get(name); });
}

std::optional<Record> Archive::look_up_record(std::string_view name, const std::string& sample) const {
  return impl_->with_cursor(
      [&](archive::Cursor& cursor) { return impl_->records_of(cursor, sample).find(name); });
}

std::string Archive::header_of(const Record& record) const {
  if (!record.is_fasta) return record.name;
  return impl_->with_cursor([&](archive::Cursor& cursor) {
    check_record_number(cursor, record.number);
    return archive::header_at(cursor, record.number);
  });
}

Region Archive::find_region(std::string_view text, const std::string& sample) const {
  return region_named(text, sample, {});
}

Region Archive::region_named(std::string_view text, const std::string& sample,
                             const RegionOptions& options) const {
  Region region = impl_->with_cursor([&](archive::Cursor& cursor) {
    archive::RecordFinder records = impl_->records_of(cursor, sample);
    return archive::find_region(records, text, options.circular);
  });
  if (region.begin != region.end) archive::add_flanks(region, options.flank);
  return region;
}

Region Archive::region_of(Record record, std::uint64_t begin, std::uint64_t end,
                          const RegionOptions& options) {
  if (end < begin && !options.circular)
    throw Error(fmt::format("{} has no range from {} to {}", record.name, begin, end));
  Region region = archive::region_of(std::move(record), {begin, end, end < begin}, options.circular);
  archive::add_flanks(region, options.flank);
  return region;
}

void Archive::read(const Region& region, bool reverse_complement,
                   const std::function<void(std::string_view)>& write) const {
  impl_->with_cursor([&](archive::Cursor& cursor) {
    archive::LetterReader(cursor).read(region, reverse_complement, write);
  });
}

std::string Archive::read(const Region& region, bool reverse_complement) const {
  std::string letters;
  read(region, reverse_complement, [&](std::string_view part) { letters += part; });
  return letters;
}

void Archive::extract(const ExtractRequest& request,
                      const std::function<void(std::string_view)>& write) const {
  impl_->file.guard([&] { archive::extract(impl_->operation, impl_->file.archive(), request, write); });
}

std::uint64_t Archive::search(const SearchRequest& request) const {
  return impl_->in_turn([&](Operation& operation, archive::OpenArchive& opened) {
    return search::search_archive(operation, opened, request);
  });
}

std::uint64_t Archive::amplify(const AmpliconRequest& request) const {
  return impl_->in_turn([&](Operation& operation, archive::OpenArchive& opened) {
    return search::find_amplicons(operation, opened, request);
  });
}

Stats Archive::decompress(const Destination& destination, const std::vector<std::string>& samples) const {
  return impl_->in_turn([&](Operation& operation, archive::OpenArchive& opened) {
    return archive::decompress(operation, opened, impl_->path, destination, samples);
  });
}

Stats Archive::verify() const { return impl_->in_turn(archive::verify); }

}  // namespace slpack
