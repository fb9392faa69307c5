#include "archive/write/merge.hpp"

#include "archive/inputs/name_registry.hpp"
#include "archive/lookup/archive_file.hpp"
#include "archive/write/archive_source.hpp"
#include "archive/write/compressor.hpp"
#include "io/output_format.hpp"

namespace slpack::archive {
namespace {

/// A later archive's rules become copies, in time and scratch that follow the length of their text. A few
/// hundred bytes of rules can derive exabytes.
void check_rules_can_be_copies(const Container& container) {
  constexpr std::uint64_t kLongest = std::uint64_t{1} << 38;
  if (std::max(container.total(table::kBaseRules, RuleExtent::kSymbols),
               container.total(table::kByteRules, RuleExtent::kSymbols)) > kLongest) {
    throw Error(container.name(), "its rules derive over 2^38 letters, so it can only come first in a merge");
  }
}

/// Checks that the archives can be joined, and returns how many samples and bytes they have, and the most
/// parity.
std::pair<Stats, unsigned> survey(Operation& operation, const std::vector<std::string>& archives,
                                  const std::string& output) {
  Stats stats;
  unsigned parity = 0;
  for (const std::string& path : archives) {
    if (path == "-" || operation.files().status(path).kind == storage::FileKind::kOther) {
      throw Error(path, "an archive to merge is read more than once, so it must be a file");
    }
    refuse_to_replace(operation.files(), path, output);
    ArchiveFile file(operation, path);
    if (&path != &archives.front()) check_rules_can_be_copies(file.archive().container());
    stats.samples += file.archive().container().total(table::kSamples, SampleExtent::kSamples);
    stats.input_bytes += file.archive().container().end().value;
    parity = std::max(parity, file.archive().container().parity_percent());
  }
  return {stats, parity};
}

/// Adds to `renamed`, by their file names, the samples whose names an earlier archive has.
void choose_names(Operation& operation, const std::vector<std::string>& archives,
                  storage::StringMap& renamed) {
  NameRegistry names(operation);
  names.add_samples_of(ArchiveFile(operation, archives.front()).archive().container());
  for (const std::string& path : std::span(archives).subspan(1)) {
    const auto advice = [&](const NameRegistry::NameSeeker& other) {
      return other.origin == path ? "give it once"
                                  : "if the files differ, restore one and store it under another name";
    };
    const ArchiveFile file(operation, path);
    file.guard([&] {
      Cursor(file.archive().container(), operation.workspace()).for_each_sample([&](const Sample& sample) {
        const std::vector choices = io::with_longer_names({sample.name, sample.file_name});
        const std::size_t choice = names.choose({path}, choices, false, advice);
        if (choice != 0) renamed.add(sample.file_name, choices[choice].name);
      });
    });
  }
  names.report();
}

/// Copies an archive as it stands, under a new header, after checking that no page of it is damaged.
void copy_archive(EarlierArchive& stored, storage::File& to) {
  const Container& container = stored.container();
  stored.check_pages();
  ByteVector buffer;
  to.write(encode_header({}));
  for (FileOffset at{kHeaderSize}; at < container.end(); at += buffer.size()) {
    buffer.resize(std::min(256 * kKiB, container.end() - at));
    container.file().read_at(at, buffer);
    to.write(buffer);
  }
}

}  // namespace

Stats merge(Operation& operation, const std::vector<std::string>& archives, const std::string& output,
            bool best) {
  if (archives.empty()) throw Error("there is no archive to merge");
  io::check_archive_name(output);
  auto [stats, most_parity] = survey(operation, archives, output);
  storage::StringMap renamed(operation.workspace());
  choose_names(operation, archives, renamed);

  const auto file = operation.files().create(output, operation.options().overwrite);
  ArchiveFile first(operation, archives.front());
  const Container& stored = first.archive().container();
  EarlierArchive earlier(operation, stored, operation.threads());
  first.guard([&] { copy_archive(earlier, *file); });

  const unsigned parity = operation.settings().general.parity;
  ContainerWriter container(*file, operation.budget(), parity != 0 ? parity : most_parity, stored);
  ArchiveSource source(operation, std::span(archives).subspan(1), container.trailer(), best, renamed);
  first.guard([&] { source.take_up(earlier.readers()[0].pages); });
  Compressor compressor(operation, best, container, 2);
  compressor.take_up(earlier);
  first.guard([&] { compressor.run(source); });
  stats.output_bytes = container.finish();
  compressor.finish(stats);
  file->commit(true);
  return stats;
}

}  // namespace slpack::archive
