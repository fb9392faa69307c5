#pragma once

#include <functional>
#include <vector>

#include "archive/read/open_archive.hpp"

namespace slpack::archive {

/// Samples [first, end), by their numbers in the archive.
struct SampleRange {
  std::uint64_t first;
  std::uint64_t end;
};

/// Adds a range at the end, joined to the last if it follows on from it. An empty one is dropped.
void extend(std::vector<SampleRange>& ranges, SampleRange range);

/// Takes restored samples, one call at a time and in order, though on any thread.
class SampleSink {
 public:
  virtual ~SampleSink() = default;

  virtual void begin(const PlacedSample& sample) = 0;
  virtual void write(Bytes bytes) = 0;
  /// The sample has matched its checksum.
  virtual void end() = 0;
};

/// Decodes samples on several threads and checks each against its checksum. Returns their bytes.
std::uint64_t restore(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink,
                      const std::function<void(const Progress&)>& progress);

}  // namespace slpack::archive
