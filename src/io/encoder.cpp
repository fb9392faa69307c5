#include "io/encoder.hpp"

#include "io/deflater.hpp"
#include "io/stream_encoders.hpp"

namespace slpack::io {
namespace {

class PlainEncoder final : public Encoder {
 public:
  void write(Bytes bytes, storage::File& file) override { file.write(bytes); }
  void finish(storage::File& /*file*/) override {}
};

}  // namespace

std::uint64_t encoder_memory(OutputFormat format) {
  switch (format) {
    case OutputFormat::kGzip:
    case OutputFormat::kBgzf:
      return Deflater::kMemory;
    case OutputFormat::kBzip2:
      return kBzip2EncoderMemory;
    case OutputFormat::kXz:
      return kXzEncoderMemory;
    case OutputFormat::kZstd:
      return kZstdEncoderMemory;
    case OutputFormat::kPlain:
      break;
  }
  return 0;
}

std::unique_ptr<Encoder> make_encoder(OutputFormat format) {
  switch (format) {
    case OutputFormat::kGzip:
    case OutputFormat::kBgzf:
      return std::make_unique<Deflater>(format == OutputFormat::kBgzf);
    case OutputFormat::kBzip2:
      return make_bzip2_encoder();
    case OutputFormat::kXz:
      return make_xz_encoder();
    case OutputFormat::kZstd:
      return make_zstd_encoder();
    case OutputFormat::kPlain:
      break;
  }
  return std::make_unique<PlainEncoder>();
}

}  // namespace slpack::io
