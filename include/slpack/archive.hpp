#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "slpack/compress.hpp"
#include "slpack/options.hpp"

namespace slpack {

/// One input file.
struct Sample {
  std::string name;
  /// The name it is restored under: no folder, and no compression suffix.
  std::string file_name;
  /// False for a sample stored as plain bytes, which has no records.
  bool is_fasta = false;
  std::uint64_t bytes = 0;
  std::uint64_t records = 0;
  /// Sequence letters, N and the like included.
  std::uint64_t bases = 0;
  /// XXH3-64 of its bytes.
  std::uint64_t checksum = 0;
};

struct ArchiveInfo {
  unsigned format_version = 0;
  std::string method;
  std::uint64_t archive_bytes = 0;
  std::uint64_t input_bytes = 0;
  std::uint64_t samples = 0;
  std::uint64_t records = 0;
  std::uint64_t bases = 0;
  std::uint64_t copies = 0;
  std::uint64_t literals = 0;
  /// The longest chain of copies that a read may have to follow.
  std::uint64_t depth = 0;
  /// Bytes by part. They add up to archive_bytes.
  std::vector<std::pair<std::string, std::uint64_t>> parts;
  /// The settings that shaped the archive, by config key.
  std::vector<std::pair<std::string, std::string>> settings;
};

/// Where restored samples go.
struct Destination {
  enum class Kind {
    /// One after another into the file `path`; "-" is standard output.
    kFile,
    /// Each under its own name in the folder `path`, which is made if need be.
    kFolder,
  };
  Kind kind = Kind::kFolder;
  std::string path = ".";
};

/// An archive open for reading. Its methods may be called from many threads at once, and share one budget.
class Archive {
 public:
  /// "-" is standard input.
  explicit Archive(const std::string& path, const Options& options = {});
  Archive(Archive&&) noexcept;
  Archive& operator=(Archive&&) noexcept;
  ~Archive();

  [[nodiscard]] ArchiveInfo info() const;

  /// Visits the samples in archive order.
  void for_each_sample(const std::function<void(const Sample&)>& visit) const;

  /// Restores the named samples, or all of them if none is named. Each is checked against its checksum.
  Stats decompress(const Destination& destination, const std::vector<std::string>& samples = {}) const;

  /// Checks every page and every sample. Throws DamagedArchive if anything is wrong.
  Stats verify() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace slpack
