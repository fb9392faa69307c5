#pragma once

#include <array>

#include "archive/inputs/step_reader.hpp"
#include "slpack/archive.hpp"
#include "text/fasta/inspector.hpp"

namespace slpack::archive {

/// Notices inputs that are stored exactly, but will not serve as the user expects. Each kind gets one
/// warning.
class Doubts {
 public:
  /// Takes each step of each sample, in order. `sample` has its names and its kind.
  void inspect(const InputLabel& input, const Sample& sample, const InputStep& step);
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
    kArchive,
    kZeroBytes,
    kForeignText,
    kEndsInHeader,
    kRepeatedName,
    kCount
  };

  static std::optional<Doubt> doubt_about(const std::string& path, const Sample& sample, Bytes head);

  void finish_sample(const InputLabel& input, const Sample& sample);

  std::array<NameTally, kCount> tallies_;
  // The open sample.
  std::optional<Doubt> doubt_;
  fasta::Inspector inspector_;
  bool starts_with_comment_ = false;
};

}  // namespace slpack::archive
