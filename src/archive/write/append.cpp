#include "archive/write/append.hpp"

#include "archive/lookup/open_archive.hpp"
#include "archive/write/append_transaction.hpp"
#include "archive/write/compressor.hpp"
#include "archive/write/file_source.hpp"

namespace slpack::archive {

Stats append(Operation& operation, const std::string& archive, const Inputs& inputs, bool best) {
  if (archive == "-") throw Error("standard input", "an archive grows in place, so it must be a file");
  const auto file = operation.files().open_exclusive(archive);
  AppendTransaction transaction(operation.files(), *file);
  const OpenArchive opened(*file, archive, operation.workspace(), 1);
  const Container& stored = opened.container();
  InputList list(operation, inputs, archive, InputList::ArchiveRole::kPassedOver);
  list.check_names(&stored);

  EarlierArchive earlier(operation, stored, operation.threads());
  const unsigned parity = operation.settings().general.parity;
  if (parity > stored.parity_percent()) earlier.check_pages();  // Parity would preserve the damage.
  ContainerWriter container(*file, operation.budget(), parity, stored,
                            [&](FileOffset /*end*/, Bytes bytes) { transaction.write(bytes); });
  FileSource source(operation, list, container.trailer(), {.best = best, .hides_bases = true});
  stored.guard([&] { source.take_up(earlier.readers()[0].pages); });
  Compressor compressor(operation, best, container, 1);
  compressor.take_up(earlier);

  transaction.begin(stored);
  stored.guard([&] { compressor.run(source); });
  const std::uint64_t size = container.finish();
  Stats stats = source.stats();
  stats.output_bytes = size - stored.end().value;
  compressor.finish(stats);
  transaction.commit();
  return stats;
}

}  // namespace slpack::archive
