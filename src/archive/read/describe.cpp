#include "archive/read/describe.hpp"

namespace slpack::archive {

ArchiveInfo describe(const Container& container) {
  const Trailer& trailer = container.trailer();
  ArchiveInfo info{.format_version = kFormatVersion,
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
  for (std::size_t table = 0; table < kTableCount; ++table) {
    const std::uint64_t bytes = trailer.tables[table].bytes;
    if (bytes != 0) info.parts.emplace_back(info_of(static_cast<Table>(table)).name, bytes);
    rest -= bytes;
  }
  info.parts.emplace_back("header_and_trailers", rest);
  return info;
}

}  // namespace slpack::archive
