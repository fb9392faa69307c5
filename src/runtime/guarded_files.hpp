#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "storage/file.hpp"
#include "storage/scratch_meter.hpp"

namespace slpack {

/// The files of one job. It sees each as it is opened or created, by whatever name, link or descriptor, and
/// holds two rules:
///
/// - No file is both an input and an output, or two outputs. Whichever comes second throws.
/// - No output is more readable than an input. It is narrowed before the input is read.
///
/// It must outlive its outputs.
class GuardedFiles final : public storage::FileSystem {
 public:
  GuardedFiles(storage::FileSystem& inner, std::function<void(const std::string&)> warning)
      : inner_(inner), warning_(std::move(warning)) {}

  /// The inputs so far stay protected, but no longer decide who may read an output.
  void ignore_readers_so_far();
  /// Later inputs are only checked against the outputs that are open then. This is for an open archive, whose
  /// calls have nothing in common but the archive.
  void stop_remembering();

  std::unique_ptr<storage::File> open(const std::string& path) override;
  std::unique_ptr<storage::File> open_exclusive(const std::string& path) override;
  std::unique_ptr<storage::NewFile> create(const std::string& path, bool overwrite) override;

  storage::FileStatus status(const std::string& path) override { return inner_.status(path); }
  std::unique_ptr<storage::File> create_scratch(const std::string& folder, bool direct) override {
    return scratch_meter_.watch(inner_.create_scratch(folder, direct));
  }
  [[nodiscard]] const storage::ScratchMeter& scratch_meter() const { return scratch_meter_; }
  void list_folder(const std::string& path, const std::function<void(std::string_view)>& visit) override {
    inner_.list_folder(path, visit);
  }
  void make_folder(const std::string& path) override { inner_.make_folder(path); }
  void sync_folder(const std::string& folder) override { inner_.sync_folder(folder); }

 private:
  class GuardedOutput;

  void admit_input(storage::File& file);
  void admit_output(GuardedOutput& output);
  /// Returns a warning, or nothing.
  std::string narrow(GuardedOutput& output);
  void warn(const std::string& message) const;

  storage::FileSystem& inner_;
  storage::ScratchMeter scratch_meter_;
  std::function<void(const std::string&)> warning_;
  std::mutex mutex_;
  std::vector<storage::FileId> first_inputs_;
  std::vector<GuardedOutput*> outputs_;
  storage::Readership readers_;
  /// The input that last narrowed `readers_`.
  std::string most_private_;
  bool remembers_ = true;
  bool has_warned_of_refusal_ = false;
};

/// Throws the Error for an output that is an input too.
[[noreturn]] void throw_output_is_input(const std::string& output);

}  // namespace slpack
