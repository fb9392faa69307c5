#include "archive/lookup/describe.hpp"

#include "archive/container/parity_check.hpp"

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
                   .settings = trailer.settings,
                   .parity_percent = container.parity_percent()};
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
  std::uint64_t parity = 0;
  try {
    for_each_parity_block(container, [&](const ParityLabel& label) { parity += label.end() - label.offset; });
  } catch (const Malformed&) {
    // Reading needs none of them, so damage here is left for `verify` to report.
  }
  if (parity != 0) info.parts.emplace_back("parity", std::min(parity, rest));
  rest -= std::min(parity, rest);
  info.parts.emplace_back("header_and_trailers", rest);
  return info;
}

}  // namespace slpack::archive
