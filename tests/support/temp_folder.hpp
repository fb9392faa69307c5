#pragma once

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace slpack::test {

/// A fresh folder, removed with its contents on destruction. It does not use the code under test.
class TempFolder {
 public:
  TempFolder() : path_((std::filesystem::temp_directory_path() / "slpack-test-XXXXXX").string()) {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
  }
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string path(const std::string& name) const { return path_ + "/" + name; }

  /// Makes the file and any folders on the way to it, and returns its path.
  std::string write(const std::string& name, std::string_view text) {
    std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
    std::ofstream file(path(name), std::ios::binary);
    file << text << std::flush;
    if (!file) throw std::runtime_error("cannot write " + path(name));
    return path(name);
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    const std::ifstream file(path(name), std::ios::binary);
    if (!file) throw std::runtime_error("cannot read " + path(name));
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
  }

  /// What the folder or a subfolder holds, hidden files included, in order.
  [[nodiscard]] std::vector<std::string> names(const std::string& subfolder = ".") const {
    std::vector<std::string> found;
    for (const auto& entry : std::filesystem::directory_iterator(path(subfolder))) {
      found.push_back(entry.path().filename().string());
    }
    std::sort(found.begin(), found.end());
    return found;
  }

 private:
  std::string path_;
};

}  // namespace slpack::test
