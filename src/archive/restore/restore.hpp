#pragma once

#include <functional>
#include <memory>
#include <span>

#include "archive/lookup/open_archive.hpp"
#include "io/encoder.hpp"

namespace slpack::archive {

/// Samples [first, end), by their numbers in the archive.
struct SampleRange {
  std::uint64_t first;
  std::uint64_t end;
};

/// A sample on its way to a sink, which may give it a file of its own.
struct OpenSample : PlacedSample {
  std::unique_ptr<storage::NewFile> file;
  std::unique_ptr<io::Encoder> encoder;
};

/// Some bytes of a sample. Its last part comes only if it has matched its checksum.
struct SamplePart {
  OpenSample& sample;
  /// Counted from the sample's start.
  std::uint64_t begin;
  Bytes bytes;

  [[nodiscard]] bool is_first() const { return begin == 0; }
  [[nodiscard]] bool is_last() const { return begin + bytes.size() == sample.bytes; }
};

/// Takes restored samples, on any thread. Each part is first prepared and then delivered.
class SampleSink {
 public:
  virtual ~SampleSink() = default;

  /// A sample's parts come in order, but several samples may come at once.
  virtual void prepare(const SamplePart& /*part*/) {}
  /// One call at a time, in order.
  virtual void deliver(const SamplePart& part) = 0;
  /// The most samples that may have been prepared and not delivered.
  [[nodiscard]] virtual unsigned most_open() const { return ~0U; }
};

/// Decodes samples, and checks each against its checksum, on several threads. Returns their bytes.
std::uint64_t restore(OpenArchive& archive, std::span<const SampleRange> ranges, SampleSink& sink,
                      const std::function<void(const Progress&)>& progress);

/// Where the samples' bytes begin and end. It looks at no other sample, whose page may be damaged.
std::pair<FileOffset, FileOffset> bytes_in(Cursor& cursor, SampleRange range);

}  // namespace slpack::archive
