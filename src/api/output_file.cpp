#include "slpack/output_file.hpp"

#include "io/encoder.hpp"
#include "storage/file.hpp"

namespace slpack {

struct OutputFile::Impl {
  /// Made on first use, so that a file written after the work takes no memory from it.
  io::Encoder& encoder() {
    if (!started) started = io::make_encoder(format);
    return *started;
  }

  std::unique_ptr<storage::NewFile> file;
  io::OutputFormat format = io::OutputFormat::kPlain;
  std::unique_ptr<io::Encoder> started;
};

OutputFile::OutputFile(const std::string& path, bool overwrite)
    : OutputFile(path, overwrite, Content::kAsWritten) {}

OutputFile::OutputFile(const std::string& path, bool overwrite, Content content)
    : impl_(std::make_unique<Impl>()) {
  impl_->file = storage::real_file_system().create(path, overwrite);
  if (content == Content::kAsNamed) impl_->format = io::format_suffix(path).format;
}

OutputFile::OutputFile(OutputFile&&) noexcept = default;
OutputFile& OutputFile::operator=(OutputFile&&) noexcept = default;
OutputFile::~OutputFile() = default;

std::uint64_t OutputFile::memory() const { return io::encoder_memory(impl_->format); }

void OutputFile::write(std::string_view text) { impl_->encoder().write(bytes_of(text), *impl_->file); }

void OutputFile::commit() {
  impl_->encoder().finish(*impl_->file);
  impl_->started.reset();
  // A stream takes no name, so it need not wait for the disk.
  impl_->file->commit(impl_->file->size().has_value());
}

std::string without_compression_suffix(const std::string& path) {
  return path.substr(0, path.size() - io::format_suffix(path).text.size());
}

}  // namespace slpack
