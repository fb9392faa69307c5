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
};

/// The unpacked bytes of `packed`, which is read `buffer_bytes` at a time. Truncation, damage and trailing
/// garbage throw an Error that names `file_name`. `packed` and `memory` must outlive the result, which is
/// null for Compression::kNone.
[[nodiscard]] std::unique_ptr<ByteSource> make_decoder(Compression format, ByteSource& packed,
                                                       const std::string& file_name,
                                                       storage::Reservation& memory,
                                                       std::size_t buffer_bytes);

/// The most that such a decoder asks of `memory` until it has given `produced` bytes. Before its first read
/// it asks for nothing.
[[nodiscard]] std::uint64_t most_decoder_memory(Compression format, std::uint64_t produced);

}  // namespace slpack::io
