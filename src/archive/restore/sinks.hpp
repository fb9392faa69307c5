#pragma once

// Where restored samples go.

#include <memory>
#include <mutex>
#include <vector>

#include "archive/restore/join_watch.hpp"
#include "archive/restore/restore.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// Writes the samples one after another into one file.
class FileSink final : public SampleSink {
 public:
  FileSink(Operation& operation, const std::string& path, io::OutputFormat format);

  void deliver(const SamplePart& part) override;
  /// Makes all that was written durable and visible.
  void finish();

 private:
  Operation& operation_;
  storage::Reservation memory_;
  std::unique_ptr<io::Encoder> encoder_;
  std::unique_ptr<storage::NewFile> file_;
  JoinWatch joins_;
};

/// Writes each sample under its own name in a folder. Several are written at once, and they take their names
/// in order.
class FolderSink final : public SampleSink {
 public:
  /// `archive` and the destination's lists are never replaced. `format` is plain or a kind of gzip.
  FolderSink(Operation& operation, const Destination& destination, io::OutputFormat format,
             std::string archive);

  /// Throws if the sample could not be written, so that a refusal can come before any work.
  void check(const Sample& sample) const;

  void prepare(const SamplePart& part) override;
  void deliver(const SamplePart& part) override;
  [[nodiscard]] unsigned most_open() const override;
  /// Makes all that was written durable and visible.
  void finish();

 private:
  [[nodiscard]] std::string path_of(const Sample& sample) const;
  void open(OpenSample& sample);
  void commit_waiting();

  Operation& operation_;
  const io::OutputFormat format_;
  const std::string folder_;
  const std::string archive_;
  const std::vector<std::string> lists_;

  /// Guards the three below.
  std::mutex mutex_;
  bool folder_made_ = false;
  storage::Reservation encoder_memory_;
  std::vector<std::unique_ptr<io::Encoder>> idle_encoders_;

  bool names_unsynced_ = false;
  /// Whole, and waiting to share one sync before they take their names.
  std::vector<std::unique_ptr<storage::NewFile>> waiting_;
};

}  // namespace slpack::archive
