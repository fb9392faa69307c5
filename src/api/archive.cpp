#include "slpack/archive.hpp"

#include "api/archive_impl.hpp"

namespace slpack {

using archive::Table;
namespace key = archive::key;

Archive::Archive(const std::string& path, const Options& options)
    : impl_(std::make_unique<Impl>(path, options)) {}
Archive::Archive(Archive&&) noexcept = default;
Archive& Archive::operator=(Archive&&) noexcept = default;
Archive::~Archive() = default;

ArchiveInfo Archive::info() const {
  const archive::Container& container = impl_->file.archive().container();
  const archive::Trailer& trailer = container.trailer();
  ArchiveInfo info{.format_version = archive::kFormatVersion,
                   .method = trailer.method,
                   .archive_bytes = container.end().value,
                   .input_bytes = container.total(Table::kSamples, key::kBytes),
                   .samples = container.total(Table::kSamples, key::kSamples),
                   .records = container.total(Table::kSamples, key::kRecords),
                   .bases = container.total(Table::kSamples, key::kResidues),
                   .depth = trailer.depth,
                   .settings = trailer.settings};
  for (const Table factors : {Table::kBaseFactors, Table::kByteFactors}) {
    info.copies += container.total(factors, key::kCopies);
    info.literals += container.total(factors, key::kLiterals);
  }
  info.rules =
      container.total(Table::kBaseRules, key::kRules) + container.total(Table::kByteRules, key::kRules);
  std::uint64_t rest = info.archive_bytes;
  for (std::size_t table = 0; table < archive::kTableCount; ++table) {
    const std::uint64_t bytes = trailer.tables[table].bytes;
    if (bytes != 0) info.parts.emplace_back(archive::info_of(static_cast<Table>(table)).name, bytes);
    rest -= bytes;
  }
  info.parts.emplace_back("header_and_trailers", rest);
  return info;
}

void Archive::for_each_sample(const std::function<void(const Sample&)>& visit) const {
  impl_->with_cursor([&](query::Cursor& cursor) { cursor.for_each_sample(visit); });
}

}  // namespace slpack
