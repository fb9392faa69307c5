#include "archive/restore/sinks.hpp"

#include "io/sample_names.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

// Together well below the usual limit on open files.
constexpr unsigned kMostBeingWritten = 32;
constexpr std::size_t kMostWaiting = 96;
/// Up to this many files, syncing each is quicker than syncing a file system that others may be writing to.
constexpr std::size_t kFewFiles = 32;

}  // namespace

FileSink::FileSink(Operation& operation, const std::string& path, io::OutputFormat format)
    : operation_(operation),
      memory_(operation.budget(), io::encoder_memory(format), "compressing the output"),
      encoder_(io::make_encoder(format)),
      file_(operation.files().create(path, operation.options().overwrite)) {}

void FileSink::deliver(const SamplePart& part) {
  if (part.is_first()) joins_.begin(part.sample);
  joins_.add(part.bytes);
  encoder_->write(part.bytes, *file_);
}

void FileSink::finish() {
  if (const std::optional<std::string> warning = joins_.warning()) operation_.warn(*warning);
  encoder_->finish(*file_);
  file_->commit(true);
}

FolderSink::FolderSink(Operation& operation, const Destination& destination, io::OutputFormat format,
                       std::string archive)
    : operation_(operation),
      format_(format),
      folder_(destination.path.empty() ? "." : destination.path),
      archive_(std::move(archive)),
      lists_(destination.sample_lists),
      encoder_memory_(operation.budget()) {}

unsigned FolderSink::most_open() const { return kMostBeingWritten; }

std::string FolderSink::path_of(const Sample& sample) const {
  if (!io::is_safe_file_name(sample.file_name)) {
    throw Error(archive_,
                "the file name '" + sample.file_name + "' would lead out of the folder; use -c or -o");
  }
  return folder_ + (folder_.ends_with('/') ? "" : "/") + sample.file_name +
         (format_ != io::OutputFormat::kPlain ? ".gz" : "");
}

void FolderSink::check(const Sample& sample) const {
  const std::string path = path_of(sample);
  if (operation_.files().status(path).kind == storage::FileKind::kMissing) return;
  if (!operation_.options().overwrite) throw Error(path, "already exists; use -f to replace it");
  refuse_to_replace(operation_.files(), archive_, path);
  for (const std::string& list : lists_) refuse_to_replace(operation_.files(), list, path);
}

void FolderSink::open(OpenSample& sample) {
  {
    const std::lock_guard lock(mutex_);
    if (!folder_made_) operation_.files().make_folder(folder_);
    folder_made_ = true;
    if (idle_encoders_.empty()) {
      encoder_memory_.grow(io::encoder_memory(format_), "compressing the output");
      idle_encoders_.push_back(io::make_encoder(format_));
    }
    sample.encoder = std::move(idle_encoders_.back());
    idle_encoders_.pop_back();
  }
  sample.file = operation_.files().create(path_of(sample), operation_.options().overwrite);
}

void FolderSink::prepare(const SamplePart& part) {
  OpenSample& sample = part.sample;
  if (part.is_first()) open(sample);
  sample.encoder->write(part.bytes, *sample.file);
  if (!part.is_last()) return;
  sample.encoder->finish(*sample.file);
  const std::lock_guard lock(mutex_);
  idle_encoders_.push_back(std::move(sample.encoder));
}

void FolderSink::deliver(const SamplePart& part) {
  if (!part.is_last()) return;
  waiting_.push_back(std::move(part.sample.file));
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
