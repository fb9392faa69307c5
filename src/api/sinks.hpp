#pragma once

// Where restored samples go.

#include <memory>
#include <vector>

#include "api/context.hpp"
#include "query/restore.hpp"

namespace slpack::api {

class OutputSink : public query::SampleSink {
 public:
  /// Makes all that was written durable and visible.
  virtual void finish() = 0;
};

/// Writes the samples one after another into one file.
class FileSink final : public OutputSink {
 public:
  FileSink(Context& context, const std::string& path);

  void begin(const archive::PlacedSample& /*sample*/) override {}
  void write(Bytes bytes) override { file_->write(bytes); }
  void end() override {}
  void finish() override { file_->commit(true); }

 private:
  std::unique_ptr<storage::NewFile> file_;
};

/// Writes each sample under its own name in a folder.
class FolderSink final : public OutputSink {
 public:
  /// `archive` is never replaced.
  FolderSink(Context& context, std::string folder, std::string archive);

  /// Throws if the sample could not be written, so that a refusal can come before any work.
  void check(const Sample& sample) const;

  void begin(const archive::PlacedSample& sample) override;
  void write(Bytes bytes) override { file_->write(bytes); }
  void end() override;
  void finish() override;

 private:
  [[nodiscard]] std::string path_of(const Sample& sample) const;
  void commit_waiting();

  Context& context_;
  std::string folder_;
  std::string archive_;
  bool folder_made_ = false;
  bool names_unsynced_ = false;
  std::unique_ptr<storage::NewFile> file_;
  /// Whole, and waiting to share one sync before they take their names.
  std::vector<std::unique_ptr<storage::NewFile>> waiting_;
};

/// Drops the samples, which have been checked by then.
class NullSink final : public query::SampleSink {
 public:
  void begin(const archive::PlacedSample& /*sample*/) override {}
  void write(Bytes /*bytes*/) override {}
  void end() override {}
};

}  // namespace slpack::api
