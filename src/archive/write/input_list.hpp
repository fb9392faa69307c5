#pragma once

#include <optional>
#include <string>

#include "archive/write/name_registry.hpp"
#include "runtime/operation.hpp"
#include "slpack/compress.hpp"
#include "storage/string_spool.hpp"

namespace slpack::archive {

/// The paths of the inputs, each known to exist before any work is done.
class InputList {
 public:
  /// No input may be the file `output`.
  InputList(Operation& operation, const Inputs& inputs, const std::string& output);

  [[nodiscard]] std::uint64_t size() const { return count_; }
  /// Of all the files as they are on disk, or 0 if one of them is a pipe.
  [[nodiscard]] std::uint64_t file_bytes() const { return has_pipe_ ? 0 : file_bytes_; }

  [[nodiscard]] bool has_pipe() const { return has_pipe_; }
  /// The first input, and how many more there are.
  [[nodiscard]] std::string name();

  /// Reading stops once this many bytes are in, and the sample under way is cut there. Only for measuring.
  std::uint64_t byte_limit = ~std::uint64_t{0};

  void register_names(NameRegistry& names);
  std::optional<std::string> next();

 private:
  void add(const std::string& path);
  void add_listed(const std::string& list);

  Operation& operation_;
  std::string output_;
  storage::FileStatus output_status_;
  storage::StringSpool paths_;
  std::uint64_t next_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t file_bytes_ = 0;
  bool has_pipe_ = false;
  bool reads_stdin_ = false;
};

}  // namespace slpack::archive
