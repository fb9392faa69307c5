#include "measure/disk.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "storage/lazy_memory.hpp"
#include "util/stopwatch.hpp"

namespace slpack::measuring {
namespace {

constexpr std::uint64_t kPage = 4 * kKiB;
/// As `cache.write_behind` and `cache.read_ahead` have them by default.
constexpr std::uint64_t kWriteBytes = Settings::Cache().write_behind;
constexpr std::uint64_t kPagesInBatch = Settings::Cache().read_ahead / kPage;
/// Each of the three trials ends at the first of these.
constexpr std::uint64_t kFileBytes = 32 * kMiB;
constexpr double kSeconds = 0.15;

/// Reads each of `pages` at most once, `in_batch` at a time. Returns the seconds of each batch.
std::vector<double> time_reads(storage::File& file, std::span<std::uint64_t> pages, std::size_t in_batch,
                               std::uint8_t* buffer) {
  file.drop_cache();
  std::vector<double> seconds;
  std::vector<storage::FilePart> parts(in_batch);
  const Stopwatch all;
  do {
    std::ranges::sort(pages.first(in_batch));
    for (std::size_t i = 0; i < in_batch; ++i) parts[i] = {{pages[i] * kPage}, {buffer + i * kPage, kPage}};
    const Stopwatch one;
    file.read_parts(parts);
    seconds.push_back(one.seconds());
    pages = pages.subspan(in_batch);
  } while (pages.size() >= in_batch && all.seconds() < kSeconds);
  return seconds;
}

double per_second(const std::vector<double>& seconds) {
  return static_cast<double>(seconds.size()) / std::reduce(seconds.begin(), seconds.end());
}

}  // namespace

Sweep::Disk probe_disk(storage::File& scratch, bool is_direct) {
  static_assert(kWriteBytes >= 2 * kPagesInBatch * kPage);
  // Noise, which a file system cannot compress.
  std::mt19937_64 random(1);
  const storage::LazyMemory buffer(kWriteBytes);
  std::generate_n(reinterpret_cast<std::uint64_t*>(buffer.data()), kWriteBytes / sizeof(std::uint64_t),
                  std::ref(random));

  Sweep::Disk disk{.used_direct_io = is_direct};
  const Stopwatch stopwatch;
  FileOffset end;
  do {
    scratch.write_at(end, {buffer.data(), kWriteBytes});
    end += kWriteBytes;
  } while (end.value < kFileBytes && stopwatch.seconds() < kSeconds);
  scratch.drop_cache();  // This waits until the bytes are on the disk.
  disk.write_bytes_per_second = static_cast<double>(end.value) / stopwatch.seconds();

  std::vector<std::uint64_t> pages(end.value / kPage);
  std::iota(pages.begin(), pages.end(), 0);
  std::ranges::shuffle(pages, random);
  const std::size_t half = pages.size() / 2;
  std::vector<double> alone = time_reads(scratch, std::span(pages).first(half), 1, buffer.data());
  disk.reads_per_second = per_second(alone);
  std::ranges::sort(alone);
  disk.read_latency_seconds = alone[alone.size() / 2];
  disk.batched_reads_per_second =
      kPagesInBatch *
      per_second(time_reads(scratch, std::span(pages).subspan(half), kPagesInBatch, buffer.data()));
  return disk;
}

}  // namespace slpack::measuring
