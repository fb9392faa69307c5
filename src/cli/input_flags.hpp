#pragma once

#include "cli/flags.hpp"
#include "cli/invocation.hpp"
#include "slpack/compress.hpp"

namespace slpack::cli {

/// The files that a command reads, and the flags that say which they are and what they are called.
class InputFlags {
 public:
  /// Declares the operand FILE and the flags. `verb` is what the command does to the files.
  void declare(Flags& flags, const std::string& verb);

  [[nodiscard]] bool empty() const { return inputs.files.empty() && inputs.lists.empty(); }
  /// Announces the files, and gives them as the library takes them.
  const Inputs& announce(Invocation& invocation);

  Inputs inputs;

 private:
  std::string name_by_ = "file";
  std::vector<std::string> names_;
};

}  // namespace slpack::cli
