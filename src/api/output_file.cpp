#include "slpack/output_file.hpp"

#include "storage/file.hpp"

namespace slpack {

OutputFile::OutputFile(const std::string& path, bool overwrite)
    : file_(storage::real_file_system().create(path, overwrite)) {}
OutputFile::OutputFile(OutputFile&&) noexcept = default;
OutputFile& OutputFile::operator=(OutputFile&&) noexcept = default;
OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view text) { file_->write(bytes_of(text)); }
void OutputFile::commit() {  // A stream takes no name, so it need not wait for the disk.
  file_->commit(file_->size().has_value());
}

}  // namespace slpack
