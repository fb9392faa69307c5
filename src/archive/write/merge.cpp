#include "archive/write/archive_source.hpp"
#include "archive/write/compressor.hpp"
#include "archive/write/name_registry.hpp"

namespace slpack {
namespace {

/// A later archive's rules become copies, in time and scratch that follow the length of their text. A few
/// hundred bytes of rules can derive exabytes.
void check_rules_can_be_copies(const archive::Container& container) {
  constexpr std::uint64_t kLongest = std::uint64_t{1} << 38;
  if (std::max(container.total(archive::Table::kBaseRules), container.total(archive::Table::kByteRules)) >
      kLongest) {
    throw Error(container.name(), "its rules derive over 2^38 letters, so it can only come first in a merge");
  }
}

/// Checks that the archives can be joined, and returns how many samples and bytes they have.
Stats survey(api::Context& context, const std::vector<std::string>& archives, const std::string& output) {
  Stats stats;
  for (const std::string& path : archives) {
    if (path == "-" || context.files().status(path).kind == storage::FileStatus::Kind::kOther) {
      throw Error(path, "an archive to merge is read more than once, so it must be a file");
    }
    api::refuse_to_replace(context.files(), path, output);
    api::ArchiveFile file(context, path);
    if (&path != &archives.front()) check_rules_can_be_copies(file.archive().container());
    stats.samples += file.archive().container().total(archive::Table::kSamples, archive::key::kSamples);
    stats.input_bytes += file.archive().container().end().value;
  }
  api::NameRegistry names(context.workspace());
  for (const std::string& path : archives)
    names.add_samples_of(api::ArchiveFile(context, path).archive().container());
  return stats;
}

/// Copies an archive as it stands, under a new header, after checking that no page of it is damaged.
void copy_archive(api::StoredText& stored, storage::File& to) {
  const archive::Container& container = stored.container();
  ByteVector buffer;
  for (std::size_t table = 0; table < archive::kTableCount; ++table) {
    stored.readers()[0].pages.for_each(static_cast<archive::Table>(table),
                                       [&](const archive::PageRef& page) { container.read(page, buffer); });
  }
  to.write(archive::encode_header(0));
  for (FileOffset at{archive::kHeaderSize}; at < container.end(); at += buffer.size()) {
    buffer.resize(std::min(256 * kKiB, container.end() - at));
    container.file().read_at(at, buffer);
    to.write(buffer);
  }
}

}  // namespace

Stats merge(const std::vector<std::string>& archives, const std::string& output,
            const CompressOptions& options) {
  const Stopwatch stopwatch;
  api::Context context(options);
  context.check_scratch();
  if (archives.empty()) throw Error("there is no archive to merge");
  Stats stats = survey(context, archives, output);

  const auto file = context.files().create(output, options.overwrite);
  api::ArchiveFile first(context, archives.front());
  const archive::Container& stored = first.archive().container();
  api::StoredText earlier(context, stored, context.threads());
  first.guard([&] { copy_archive(earlier, *file); });

  archive::ContainerWriter container(*file, stored.trailer(), stored.end(), false);
  api::ArchiveSource source(context, std::span(archives).subspan(1), container.trailer());
  api::Compressor compressor(context, options.best, container, 2);
  compressor.take_up(earlier);
  first.guard([&] { compressor.run(source); });
  stats.output_bytes = container.finish();
  compressor.count(stats);
  file->commit(true);
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack
