#include "archive/read/describe.hpp"

namespace slpack::archive {

ArchiveInfo describe(const Container& container) {
  const Trailer& trailer = container.trailer();
  ArchiveInfo info{.format_version = container.version(),
                   .method = trailer.method,
                   .archive_bytes = container.end().value,
                   .input_bytes = container.total(table::kSamples, SampleExtent::kBytes),
                   .samples = container.total(table::kSamples, SampleExtent::kSamples),
                   .records = container.total(table::kSamples, SampleExtent::kRecords),
                   .bases = container.total(table::kSamples, SampleExtent::kResidues),
                   .depth = trailer.depth,
                   .settings = trailer.settings};
  for (const auto factors : {table::kBaseFactors, table::kByteFactors}) {
    info.copies += container.total(factors, FactorExtent::kCopies);
    info.literals += container.total(factors, FactorExtent::kLiterals);
  }
  info.rules = container.total(table::kBaseRules, RuleExtent::kRules) +
               container.total(table::kByteRules, RuleExtent::kRules);
  std::uint64_t rest = info.archive_bytes;
  for (const Table table : kAllTables) {
    const std::uint64_t bytes = trailer[table].bytes;
    if (bytes != 0) info.parts.emplace_back(info_of(table).name, bytes);
    rest -= bytes;
  }
  info.parts.emplace_back("header_and_trailers", rest);
  return info;
}

}  // namespace slpack::archive
