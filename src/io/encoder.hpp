#pragma once

#include <cstdint>
#include <memory>

#include "io/output_format.hpp"
#include "storage/file.hpp"

namespace slpack::io {

/// Puts bytes into a format on their way to a file. For one thread at a time.
class Encoder {
 public:
  Encoder() = default;
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  virtual ~Encoder() = default;

  virtual void write(Bytes bytes, storage::File& file) = 0;
  /// Ends the file's stream, which is valid even if nothing was written. The next write starts another.
  virtual void finish(storage::File& file) = 0;
};

/// The most that an encoder holds, however much is written. The caller accounts for it. Levels are fixed, so
/// that a file's bytes do not depend on the budget, and are low enough to fit the smallest one.
[[nodiscard]] std::uint64_t encoder_memory(OutputFormat format);

[[nodiscard]] std::unique_ptr<Encoder> make_encoder(OutputFormat format);

}  // namespace slpack::io
