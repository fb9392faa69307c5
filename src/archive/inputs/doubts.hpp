#pragma once

#include <array>

#include "archive/inputs/input_reader.hpp"
#include "slpack/archive.hpp"

namespace slpack::archive {

/// Notices inputs that are stored exactly, but will not serve as the user expects. Each kind gets one
/// warning.
class Doubts {
 public:
  /// Looks at a sample's first bytes.
  void inspect(const InputLabel& input, const Sample& sample, Bytes head);
  void add_repeated_name(const InputLabel& input, const std::string& name);
  void report(const Operation& operation) const;

 private:
  enum Doubt : std::uint8_t {
    kEmpty,
    kWebPage,
    kUtf16,
    kGff,
    kBundle,
    kFastq,
    kNotFasta,
    kRepeatedName,
    kCount
  };

  static std::optional<Doubt> doubt_about(const std::string& path, const Sample& sample, Bytes head);

  std::array<NameTally, kCount> tallies_;
};

}  // namespace slpack::archive
