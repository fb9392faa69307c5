#pragma once

#include <optional>
#include <string>
#include <vector>

#include "archive/inputs/name_registry.hpp"
#include "io/sample_names.hpp"
#include "runtime/operation.hpp"
#include "slpack/compress.hpp"
#include "storage/string_spool.hpp"
#include "util/name_tally.hpp"

namespace slpack::archive {

/// The paths of the inputs, each known to exist before any work is done, and the names of their samples.
class InputList {
 public:
  /// What the archive is to a folder that holds it.
  enum class ArchiveRole { kToBeReplaced, kPassedOver };

  /// No input may be the file `archive`. `inputs` must outlive the list.
  InputList(Operation& operation, const Inputs& inputs, const std::string& archive,
            ArchiveRole role = ArchiveRole::kToBeReplaced);

  [[nodiscard]] const Inputs& inputs() const { return inputs_; }
  /// Of all the files as they are on disk, or 0 if one of them is a pipe.
  [[nodiscard]] std::uint64_t file_bytes() const { return has_pipe_ ? 0 : file_bytes_; }
  [[nodiscard]] bool has_pipe() const { return has_pipe_; }
  /// The first input, and how many more there are.
  [[nodiscard]] std::string name();

  static constexpr std::uint64_t kNoLimit = ~std::uint64_t{0};
  /// Reading stops once this many bytes are in, and the sample under way is cut there. Only for measuring.
  std::uint64_t byte_limit = kNoLimit;

  /// Refuses samples that share a name, with each other or with those of `earlier`, which may be null.
  /// Members are not known until they are read, so `claim` refuses those.
  void check_names(const Container* earlier);
  void claim(const std::string& origin, const io::SampleNames& names);
  /// What the sample at `path` is called, as the inputs ask.
  [[nodiscard]] io::SampleNames names_of(const std::string& path, bool was_compressed) const;

  std::optional<std::string> next();

 private:
  void add(const std::string& path);
  void add_file(const std::string& path, const storage::FileStatus& status);
  /// `above` has the folders that lead to it.
  void add_folder(const std::string& path, std::vector<storage::FileStatus>& above);
  void add_listed(const std::string& list);
  void claim_standard_input();

  Operation& operation_;
  const Inputs& inputs_;
  std::string archive_;
  ArchiveRole role_;
  storage::FileStatus archive_status_;
  storage::StringSpool paths_;
  std::optional<NameRegistry> names_;
  NameTally empty_lists_;
  NameTally empty_folders_;
  NameTally not_files_;
  std::uint64_t next_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t file_bytes_ = 0;
  bool has_pipe_ = false;
  bool reads_stdin_ = false;
};

/// The names that `--name-by folder` gives the sample at `path`.
[[nodiscard]] io::SampleNames names_by_folder(const std::string& path, bool was_compressed);

}  // namespace slpack::archive
