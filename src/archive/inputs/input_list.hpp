#pragma once

#include <optional>
#include <string>
#include <vector>

#include "archive/inputs/exclusions.hpp"
#include "archive/inputs/input_names.hpp"
#include "archive/inputs/losses.hpp"
#include "runtime/operation.hpp"
#include "slpack/compress.hpp"
#include "storage/string_spool.hpp"
#include "util/name_tally.hpp"

namespace slpack::archive {

/// The paths of the inputs, each known to exist before any work is done, and the names of their samples.
class InputList {
 public:
  /// What the archive is to a folder that holds it. One to be verified is passed over too.
  enum class ArchiveRole { kToBeReplaced, kPassedOver, kToBeVerified };

  /// No input may be the file `archive`. `inputs` must outlive the list.
  InputList(Operation& operation, const Inputs& inputs, const std::string& archive,
            ArchiveRole role = ArchiveRole::kToBeReplaced);

  [[nodiscard]] const Inputs& inputs() const { return inputs_; }
  /// Of all the files as they are on disk, or 0 if one of them is a pipe.
  [[nodiscard]] std::uint64_t file_bytes() const { return has_pipe_ ? 0 : file_bytes_; }
  [[nodiscard]] bool has_pipe() const { return has_pipe_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] const Exclusions& exclusions() const { return exclusions_; }
  [[nodiscard]] Losses& losses() { return losses_; }
  /// The first input, and how many more there are.
  [[nodiscard]] std::string name();

  static constexpr std::uint64_t kNoLimit = ~std::uint64_t{0};
  /// Reading stops once this many bytes are in, and the sample under way is cut there. Only for measuring.
  std::uint64_t byte_limit = kNoLimit;

  /// Gives the samples names that differ, from each other and from those of `earlier`, which may be null, or
  /// throws. Members are not known until they are read, so `claim` does that for them.
  void check_names(const Container* earlier);
  /// Tells of a member that is yet to be claimed.
  void foresee(const std::string& path);
  /// The names of the sample at `path`, which is the last file given by `next`, or one of its members.
  io::SampleNames claim(const std::string& path, const std::string& origin, bool was_compressed);

  /// At the end, it warns of what was left out or named otherwise.
  std::optional<std::string> next();

 private:
  void add(const std::string& path);
  bool is_excluded(const std::string& path);
  void note_if_link(const std::string& path);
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
  /// For each path, which of its name_choices it has. Empty if `names_` is kept, or if no name is checked.
  storage::PagedArray<std::uint8_t> choices_;
  std::optional<InputNames> names_;
  Exclusions exclusions_;
  Losses losses_;
  /// The folder of the first input that was named. All files are restored into one, which stands for that.
  std::optional<std::string> first_folder_;
  NameTally empty_lists_;
  NameTally empty_folders_;
  NameTally not_files_;
  std::uint64_t next_ = 0;
  std::uint64_t given_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t excluded_ = 0;
  std::uint64_t file_bytes_ = 0;
  bool has_pipe_ = false;
  bool reads_stdin_ = false;
};

}  // namespace slpack::archive
