#include "archive/inputs/verify_against.hpp"

#include <fmt/format.h>

#include "archive/inputs/input_reader.hpp"
#include "archive/read/archive_file.hpp"
#include "archive/read/decompress.hpp"
#include "archive/read/name_lookup.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

/// An archive's samples, by name and by contents.
class SampleFinder {
 public:
  SampleFinder(Operation& operation, Cursor& cursor)
      : cursor_(cursor),
        names_(cursor.pages.container(), operation.workspace()),
        numbers_(operation.workspace(), storage::share_of(operation.workspace(), 8)) {
    cursor.for_each_sample([&](const PlacedSample& sample) {
      if (sample.checksum) numbers_.put({*sample.checksum, sample.bytes, sample.number, true});
    });
  }

  std::optional<PlacedSample> named(const std::string& name) { return names_.sample_named(cursor_, name); }
  std::optional<PlacedSample> holding(std::uint64_t checksum, std::uint64_t bytes) {
    const auto entry = numbers_.find({checksum, bytes});
    if (entry.empty()) return std::nullopt;
    return cursor_.sample_at(SampleExtent::kSamples, entry.value);
  }

 private:
  Cursor& cursor_;
  NameLookup names_;
  storage::PagedTable<storage::KeyedEntry<std::uint64_t>> numbers_;
};

/// Why the archive does not have an input, or nothing if it has.
std::optional<std::string> fault_of(SampleFinder& samples, const InputLabel& input, std::uint64_t checksum,
                                    std::uint64_t bytes) {
  const auto agrees = [&](const std::optional<PlacedSample>& sample) {
    return sample && sample->checksum == checksum && sample->bytes == bytes;
  };
  const std::optional<PlacedSample> namesake = samples.named(input.names.name);
  if (agrees(namesake) || agrees(samples.named(names_by_folder(input.path, true).name))) return std::nullopt;
  if (namesake && !namesake->checksum)
    return "sample " + namesake->name + " has no checksum to compare it with";
  if (namesake) return "differs from sample " + namesake->name;
  const std::optional<PlacedSample> twin = samples.holding(checksum, bytes);
  return "there is no sample " + input.names.name +
         (twin ? fmt::format("; if it was stored as {0}, add --name {0}", twin->name) : "");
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
  InputReader input(operation, list, decoder_memory,
                    [&](const std::string& name) { return list.inputs().members || !samples.named(name); });
  for (RunningChecksum checksum; input.next(); ++stats.samples) {
    std::uint64_t bytes = 0;
    for (std::size_t count = buffer->size(); count == buffer->size(); bytes += count) {
      count = input.read(*buffer);
      checksum.add(Bytes(*buffer).first(count));
      operation.report(input.progress());
    }
    stats.input_bytes += bytes;
    const std::optional<std::string> fault = fault_of(samples, input.label(), checksum.finish(), bytes);
    if (!fault) continue;
    if (++faults == 1) {
      first_fault = input.label().origin + ": " + *fault;
    } else if (faults <= kMostListed) {
      operation.warn(input.label().origin + ": " + *fault);
    }
  }
  if (faults == 0) return stats;
  throw NotFound(
      cursor.pages.container().name(),
      fmt::format("lacks {} of {} files, so do not delete them; {}", faults, stats.samples, first_fault));
}

}  // namespace

Stats verify_against(Operation& operation, const std::string& archive, const Inputs& inputs) {
  InputList list(operation, inputs, archive, InputList::ArchiveRole::kPassedOver);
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
