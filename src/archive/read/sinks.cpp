#include "archive/read/sinks.hpp"

#include "io/sample_names.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

/// Well below the usual limit on open files.
constexpr std::size_t kMostWaiting = 128;
/// Up to this many files, syncing each is quicker than syncing a file system that others may be writing to.
constexpr std::size_t kFewFiles = 32;

}  // namespace

OutputSink::OutputSink(Operation& operation, io::OutputFormat format)
    : operation_(operation),
      format_(format),
      memory_(operation.budget(), io::encoder_memory(format), "compressing the output"),
      encoder_(io::make_encoder(format)) {}

void OutputSink::open(const std::string& path) {
  file_ = operation_.files().create(path, operation_.options().overwrite);
}

void OutputSink::write(Bytes bytes) { encoder_->write(bytes, *file_); }

std::unique_ptr<storage::NewFile> OutputSink::close() {
  encoder_->finish(*file_);
  return std::move(file_);
}

FileSink::FileSink(Operation& operation, const std::string& path, io::OutputFormat format)
    : OutputSink(operation, format) {
  open(path);
}

void FileSink::write(Bytes bytes) {
  joins_.add(bytes);
  OutputSink::write(bytes);
}

void FileSink::finish() {
  if (const std::optional<std::string> warning = joins_.warning()) operation_.warn(*warning);
  close()->commit(true);
}

FolderSink::FolderSink(Operation& operation, const Destination& destination, io::OutputFormat format,
                       std::string archive)
    : OutputSink(operation, format),
      folder_(destination.path.empty() ? "." : destination.path),
      archive_(std::move(archive)),
      lists_(destination.sample_lists) {}

std::string FolderSink::path_of(const Sample& sample) const {
  if (!io::is_safe_file_name(sample.file_name)) {
    throw Error(archive_,
                "the file name '" + sample.file_name + "' would lead out of the folder; use -c or -o");
  }
  return folder_ + (folder_.ends_with('/') ? "" : "/") + sample.file_name + (is_packed() ? ".gz" : "");
}

void FolderSink::check(const Sample& sample) const {
  const std::string path = path_of(sample);
  if (operation_.files().status(path).kind == storage::FileKind::kMissing) return;
  if (!operation_.options().overwrite) throw Error(path, "already exists; use -f to replace it");
  refuse_to_replace(operation_.files(), archive_, path);
  for (const std::string& list : lists_) refuse_to_replace(operation_.files(), list, path);
}

void FolderSink::begin(const PlacedSample& sample) {
  if (!std::exchange(folder_made_, true)) operation_.files().make_folder(folder_);
  open(path_of(sample));
}

void FolderSink::end() {
  waiting_.push_back(close());
  if (waiting_.size() == kMostWaiting) commit_waiting();
}

void FolderSink::finish() {
  commit_waiting();
  if (names_unsynced_) operation_.files().sync_folder(folder_);
}

void FolderSink::commit_waiting() {
  const bool one_by_one = waiting_.size() <= kFewFiles;
  if (!one_by_one) {
    operation_.files().sync_folder(folder_);
    names_unsynced_ = true;
  }
  for (const auto& file : waiting_) file->commit(one_by_one);
  waiting_.clear();
}

}  // namespace slpack::archive
