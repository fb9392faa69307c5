#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "io/compression.hpp"
#include "storage/memory_budget.hpp"
#include "util/units.hpp"

namespace slpack::io {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Fills `into` unless the bytes end, and returns the count.
  virtual std::size_t read(MutableBytes into) = 0;
  /// Passes over as many of the next bytes as it can without reading them, and returns the count.
  virtual std::uint64_t skip(std::uint64_t /*most*/) { return 0; }
};

/// What the decoders of one stream draw on.
struct DecoderMemory {
  /// A high-water mark: it grows only when it does not cover `used`, and never shrinks.
  storage::Reservation& held;
  std::uint64_t used = 0;
};

/// The unpacked bytes of `packed`, which is read `buffer_bytes` at a time. Truncation, damage and trailing
/// garbage throw an Error that names `file_name`. `packed` and `memory` must outlive the result, which is
/// null for Compression::kNone.
[[nodiscard]] std::unique_ptr<ByteSource> make_decoder(Compression format, ByteSource& packed,
                                                       const std::string& file_name, DecoderMemory& memory,
                                                       std::size_t buffer_bytes);

/// The most that such a decoder asks of `memory` until it has given `produced` bytes. Before its first read
/// it asks for nothing.
[[nodiscard]] std::uint64_t most_decoder_memory(Compression format, std::uint64_t produced);

}  // namespace slpack::io
