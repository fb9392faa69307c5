#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace slpack {

namespace storage {
class NewFile;
}

/// A file for a program's own results, written as the library writes archives: it appears whole on commit, or
/// not at all. Writes are not buffered. Every failure throws an Error.
class OutputFile {
 public:
  /// "-" is standard output. Without `overwrite`, an existing file is an error.
  OutputFile(const std::string& path, bool overwrite);
  OutputFile(OutputFile&&) noexcept;
  OutputFile& operator=(OutputFile&&) noexcept;
  ~OutputFile();

  void write(std::string_view text);
  void commit();

 private:
  std::unique_ptr<storage::NewFile> file_;
};

}  // namespace slpack
