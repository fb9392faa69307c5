#include "io/input_stream.hpp"

#include <algorithm>
#include <array>

#include "io/compression.hpp"
#include "io/decoder.hpp"

namespace slpack::io {

/// A file whose first bytes can be looked at and are then still read.
class InputStream::PeekedFile final : public ByteSource {
 public:
  explicit PeekedFile(std::unique_ptr<storage::File> file)
      : file_(std::move(file)), unread_head_(Bytes(head_).first(file_->read(head_))) {}

  std::size_t read(MutableBytes into) override {
    std::size_t count = std::min(into.size(), unread_head_.size());
    std::copy_n(unread_head_.begin(), count, into.begin());
    unread_head_ = unread_head_.subspan(count);
    if (count < into.size()) count += file_->read(into.subspan(count));
    bytes_read_ += count;
    return count;
  }

  [[nodiscard]] Bytes head() const { return unread_head_; }
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }
  [[nodiscard]] const std::string& name() const { return file_->name(); }

 private:
  std::unique_ptr<storage::File> file_;
  std::array<std::uint8_t, kHeadBytes> head_{};
  Bytes unread_head_;
  std::uint64_t bytes_read_ = 0;
};

InputStream::InputStream(std::unique_ptr<storage::File> file, storage::Reservation& decoder_memory)
    : file_(std::make_unique<PeekedFile>(std::move(file))) {
  // The rest of kBufferMemory is gzip's state, which is the same for every file.
  constexpr std::size_t kPackedBufferBytes = 128 * kKiB;
  const Compression format = detect_compression(file_->head(), name());
  decoder_ = make_decoder(format, *file_, name(), decoder_memory, kPackedBufferBytes);
}

InputStream::InputStream(InputStream&&) noexcept = default;
InputStream& InputStream::operator=(InputStream&&) noexcept = default;
InputStream::~InputStream() = default;

std::size_t InputStream::read(MutableBytes into) {
  return decoder_ ? decoder_->read(into) : file_->read(into);
}
std::uint64_t InputStream::file_bytes_read() const { return file_->bytes_read(); }
const std::string& InputStream::name() const { return file_->name(); }

}  // namespace slpack::io
