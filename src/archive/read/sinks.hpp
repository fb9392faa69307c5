#pragma once

// Where restored samples go.

#include <memory>
#include <vector>

#include "archive/read/join_watch.hpp"
#include "archive/read/restore.hpp"
#include "io/encoder.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// Writes samples to files, in one format.
class OutputSink : public SampleSink {
 public:
  OutputSink(Operation& operation, io::OutputFormat format);

  void write(Bytes bytes) override;
  /// Makes all that was written durable and visible.
  virtual void finish() = 0;

 protected:
  void open(const std::string& path);
  /// The open file, whole.
  std::unique_ptr<storage::NewFile> close();
  [[nodiscard]] bool is_packed() const { return format_ != io::OutputFormat::kPlain; }

  Operation& operation_;

 private:
  io::OutputFormat format_;
  storage::Reservation memory_;
  std::unique_ptr<io::Encoder> encoder_;
  std::unique_ptr<storage::NewFile> file_;
};

/// Writes the samples one after another into one file.
class FileSink final : public OutputSink {
 public:
  FileSink(Operation& operation, const std::string& path, io::OutputFormat format);

  void begin(const PlacedSample& sample) override { joins_.begin(sample); }
  void write(Bytes bytes) override;
  void end() override {}
  void finish() override;

 private:
  JoinWatch joins_;
};

/// Writes each sample under its own name in a folder.
class FolderSink final : public OutputSink {
 public:
  /// `archive` and the destination's lists are never replaced. `format` is plain or a kind of gzip.
  FolderSink(Operation& operation, const Destination& destination, io::OutputFormat format,
             std::string archive);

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
  std::vector<std::string> lists_;
  bool folder_made_ = false;
  bool names_unsynced_ = false;
  /// Whole, and waiting to share one sync before they take their names.
  std::vector<std::unique_ptr<storage::NewFile>> waiting_;
};

}  // namespace slpack::archive
