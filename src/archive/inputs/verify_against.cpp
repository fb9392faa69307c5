#include "archive/inputs/verify_against.hpp"

#include <fmt/format.h>

#include "archive/inputs/input_reader.hpp"
#include "archive/lookup/archive_file.hpp"
#include "archive/restore/decompress.hpp"
#include "io/name_encoding.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

/// An archive's samples, by name and by contents.
class SampleFinder {
 public:
  SampleFinder(Operation& operation, Cursor& cursor) : cursor_(cursor), numbers_(operation.workspace()) {
    cursor.for_each_sample([&](const PlacedSample& sample) {
      numbers_.put({hash_of(sample.name), kByName, sample.number, true});
      if (const std::string composed = io::composed(sample.name); composed != sample.name)
        numbers_.put({hash_of(composed), kByComposedName, sample.number, true});
      if (sample.checksum) numbers_.put({*sample.checksum, sample.bytes, sample.number, true});
    });
  }

  /// Those that have one of the names which the input at `path` may have got, in either of Unicode's forms.
  std::vector<PlacedSample> namesakes(const std::string& path, Inputs::NameBy name_by,
                                      const std::string& name = {}) {
    std::vector<PlacedSample> samples;
    for (const io::SampleNames& choice : name_choices(path, true, name_by, name)) {
      const std::string composed = io::composed(choice.name);
      const auto add = [&](const std::string& key, std::uint64_t kind) {
        const std::optional<PlacedSample> sample = find(hash_of(key), kind);
        if (sample && io::composed(sample->name) == composed) samples.push_back(*sample);
      };
      add(choice.name, kByName);
      if (composed != choice.name) add(composed, kByName);
      add(composed, kByComposedName);
    }
    return samples;
  }
  std::optional<PlacedSample> holding(std::uint64_t checksum, std::uint64_t bytes) {
    return find(checksum, bytes);
  }

 private:
  /// No sample has these sizes.
  static constexpr std::uint64_t kByName = ~std::uint64_t{0};
  static constexpr std::uint64_t kByComposedName = kByName - 1;

  static std::uint64_t hash_of(const std::string& name) { return checksum_of(bytes_of(name)); }

  std::optional<PlacedSample> find(std::uint64_t first, std::uint64_t second) {
    const auto entry = numbers_.find({first, second});
    if (entry.empty()) return std::nullopt;
    return cursor_.sample_at(SampleExtent::kSamples, entry.value);
  }

  Cursor& cursor_;
  storage::PagedTable<storage::KeyedEntry<std::uint64_t>> numbers_;
};

/// Why the archive does not have the input that has just been read, or nothing if it has.
std::optional<std::string> fault_of(SampleFinder& samples, InputList& list, InputReader& reader,
                                    io::InputStream::Contents contents) {
  const InputLabel& input = reader.label();
  const Inputs& how = list.inputs();
  // Release 2 unpacked an input just once.
  const io::InputStream::Contents once = reader.stream().unpacked_once().value_or(contents);
  const auto agrees = [&](const PlacedSample& sample) {
    return (sample.checksum == contents.checksum && sample.bytes == contents.bytes) ||
           (sample.checksum == once.checksum && sample.bytes == once.bytes);
  };
  const std::string own_name = io::sample_names(input.path, true).file_name;
  const auto has_file_name = [](const PlacedSample& sample, const std::string& name) {
    return io::sample_names(sample.file_name, true).file_name == name;
  };

  const std::vector<PlacedSample> namesakes = samples.namesakes(input.path, how.name_by, how.name);
  std::vector<PlacedSample> same = namesakes;
  if (std::ranges::none_of(same, agrees)) same = samples.namesakes(input.path, Inputs::NameBy::kFolder);
  std::erase_if(same, std::not_fn(agrees));
  if (!same.empty()) {
    const bool is_pipe = input.path == "-" || input.path.starts_with("/dev/");
    if (!is_pipe &&
        std::ranges::none_of(same, [&](const auto& sample) { return has_file_name(sample, own_name); }))
      list.losses().add(Losses::kFileName, input.origin + " (restored as " + same.front().file_name + ")");
    return std::nullopt;
  }

  if (!namesakes.empty()) {
    const std::string wanted = io::sample_names(input.names.file_name, true).file_name;
    const auto found =
        std::ranges::find_if(namesakes, [&](const auto& sample) { return has_file_name(sample, wanted); });
    const PlacedSample& namesake = found != namesakes.end() ? *found : namesakes.front();
    if (!namesake.checksum) return "sample " + namesake.name + " has no checksum to compare it with";
    return "differs from sample " + namesake.name;
  }
  const std::string missing = "there is no sample " + input.names.name;
  const std::optional<PlacedSample> twin = samples.holding(contents.checksum, contents.bytes);
  if (!twin) return missing;
  if (input.is_member || how.members) return missing + ", though " + twin->name + " has the same bytes";
  const bool is_alone = list.count() == 1 && how.name_by == Inputs::NameBy::kFile;
  return fmt::format("{0}; if it was stored as {1}, {2} --name {1}", missing, twin->name,
                     is_alone ? "add" : "check it by itself, with just");
}

Stats compare(Operation& operation, Cursor& cursor, InputList& list) {
  constexpr std::uint64_t kMostListed = 20;
  SampleFinder samples(operation, cursor);
  const storage::Reservation memory(operation.budget(), sizeof(io::ReadBuffer), "reading the inputs");
  const auto buffer = std::make_unique<io::ReadBuffer>();
  Stats stats;
  std::uint64_t faults = 0;
  std::string first_fault;
  storage::Reservation decoder_memory(operation.budget());
  InputReader input(operation, list, decoder_memory, [&](const std::string& path) {
    const Inputs& how = list.inputs();
    return how.members || samples.namesakes(path, how.name_by, how.name).empty();
  });
  for (RunningChecksum checksum; input.next(); ++stats.samples) {
    std::uint64_t bytes = 0;
    for (std::size_t count = buffer->size(); count == buffer->size(); bytes += count) {
      count = input.read(*buffer);
      checksum.add(Bytes(*buffer).first(count));
      operation.report(input.progress());
    }
    stats.input_bytes += bytes;
    const std::optional<std::string> fault = fault_of(samples, list, input, {checksum.finish(), bytes});
    if (!fault) continue;
    if (++faults == 1) {
      first_fault = input.label().origin + ": " + *fault;
    } else if (faults <= kMostListed) {
      operation.warn(input.label().origin + ": " + *fault);
    }
  }
  if (faults == 0) {
    list.losses().report_all(operation);
    return stats;
  }
  throw NotFound(
      cursor.pages.container().name(),
      fmt::format("lacks {} of {} files, so do not delete them; {}", faults, stats.samples, first_fault));
}

}  // namespace

Stats verify_against(Operation& operation, const std::string& archive, const Inputs& inputs) {
  InputList list(operation, inputs, archive, InputList::ArchiveRole::kToBeVerified);
  if (archive == "-" && list.has_pipe())
    throw Error("standard input", "is the archive, so the inputs must be files");
  const ArchiveFile file(operation, archive);
  return file.guard([&] {
    const std::uint64_t restored = verify(operation, file.archive()).output_bytes;
    Stats stats = compare(operation, *file.archive().borrow(), list);
    stats.output_bytes = restored;
    return stats;
  });
}

}  // namespace slpack::archive
