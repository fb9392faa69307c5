#pragma once

#include <optional>
#include <string>

#include "slpack/archive.hpp"
#include "util/name_tally.hpp"
#include "util/units.hpp"

namespace slpack::archive {

/// Follows samples that are written end to end, and notes each whose last line runs into the next one's
/// header.
class JoinWatch {
 public:
  void begin(const Sample& sample);
  void add(Bytes bytes);

  /// One line about all the joins so far, if any was glued.
  [[nodiscard]] std::optional<std::string> warning() const;

 private:
  /// The sample that has begun, until its first byte comes. An empty one never becomes the last.
  std::optional<Sample> starting_;
  std::string last_name_;
  bool last_has_line_feed_ = false;
  bool is_mid_line_ = false;
  NameTally unended_;
};

}  // namespace slpack::archive
