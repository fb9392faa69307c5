#pragma once

// Where restored samples go.

#include <memory>
#include <vector>

#include "archive/read/restore.hpp"
#include "io/deflater.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// Writes samples to files, packed if the destination asks.
class OutputSink : public SampleSink {
 public:
  OutputSink(Operation& operation, Destination::Packing packing);

  void write(Bytes bytes) final;
  /// Makes all that was written durable and visible.
  virtual void finish() = 0;

 protected:
  void open(const std::string& path);
  /// The open file, whole.
  std::unique_ptr<storage::NewFile> close();
  [[nodiscard]] bool is_packed() const { return deflater_.has_value(); }

  Operation& operation_;

 private:
  storage::Reservation memory_;
  std::optional<io::Deflater> deflater_;
  std::unique_ptr<storage::NewFile> file_;
};

/// Writes the samples one after another into one file.
class FileSink final : public OutputSink {
 public:
  FileSink(Operation& operation, const Destination& destination)
      : OutputSink(operation, destination.packing) {
    open(destination.path);
  }

  void begin(const PlacedSample& /*sample*/) override {}
  void end() override {}
  void finish() override { close()->commit(true); }
};

/// Writes each sample under its own name in a folder.
class FolderSink final : public OutputSink {
 public:
  /// `archive` is never replaced.
  FolderSink(Operation& operation, const Destination& destination, std::string archive);

  /// Throws if the sample could not be written, so that a refusal can come before any work.
  void check(const Sample& sample) const;

  void begin(const PlacedSample& sample) override;
  void end() override;
  void finish() override;

 private:
  [[nodiscard]] std::string path_of(const Sample& sample) const;
  void commit_waiting();

  std::string folder_;
  std::string archive_;
  bool folder_made_ = false;
  bool names_unsynced_ = false;
  /// Whole, and waiting to share one sync before they take their names.
  std::vector<std::unique_ptr<storage::NewFile>> waiting_;
};

}  // namespace slpack::archive
