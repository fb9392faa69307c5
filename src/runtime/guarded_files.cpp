#include "runtime/guarded_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "slpack/error.hpp"

namespace slpack {
namespace {

using storage::FileId;

/// Inputs may number millions, but only lists, archives and settings are read before an output is started.
/// The others are checked as they are opened.
constexpr std::size_t kMostRememberedInputs = 4096;

std::optional<FileId> id_of(const storage::FileStatus& status) {
  if (status.kind == storage::FileKind::kMissing) return std::nullopt;
  return FileId{status.device, status.inode};
}

}  // namespace

/// Stays on its guard's list of outputs until it is destroyed.
class GuardedFiles::GuardedOutput final : public storage::NewFile {
 public:
  /// A file that is changed in place.
  GuardedOutput(GuardedFiles& guard, std::unique_ptr<File> file) : guard_(guard), file_(std::move(file)) {
    const std::optional<storage::FileFacts> found = file_->facts();
    if (!found) return;
    own_ = found->id;
    first_readers_ = found->readers;
  }

  /// A new file, or a stream.
  GuardedOutput(GuardedFiles& guard, std::unique_ptr<NewFile> file, const std::string& path)
      : GuardedOutput(guard, std::move(file)) {
    new_file_ = static_cast<NewFile*>(file_.get());
    if (!own_ || !file_->size()) return;
    const std::size_t name_start = path.rfind('/') + 1;
    replaced_ = id_of(guard.status(path));
    folder_ = id_of(guard.status(path.substr(0, name_start) + "."));
    name_in_folder_ = path.substr(name_start);
  }

  ~GuardedOutput() override {
    const std::lock_guard lock(guard_.mutex_);
    std::erase(guard_.outputs_, this);
  }

  [[nodiscard]] bool is_in_place() const { return new_file_ == nullptr; }
  [[nodiscard]] bool harms(FileId input) const { return own_ == input || replaced_ == input; }
  /// Its own Readership errs towards fewer, so it is trusted only to match that of a group.
  [[nodiscard]] bool lets_in_more_than(storage::Readership readers) const {
    using Circle = storage::Readership::Circle;
    return readers.circle == Circle::kOwner ||
           (readers.circle == Circle::kGroup && readers != first_readers_);
  }
  /// Two streams may share a file, and two hard links are replaced one by one.
  [[nodiscard]] bool displaces(const GuardedOutput& other) const {
    return (is_in_place() && own_ && own_ == other.own_) || (replaced_ && replaced_ == other.own_) ||
           (folder_ && folder_ == other.folder_ && name_in_folder_ == other.name_in_folder_);
  }

  [[nodiscard]] const std::string& name() const override { return file_->name(); }
  std::optional<std::uint64_t> size() override { return file_->size(); }
  std::size_t read(MutableBytes into) override { return file_->read(into); }
  void write(Bytes bytes) override { file_->write(bytes); }
  void read_at(FileOffset at, MutableBytes into) override { file_->read_at(at, into); }
  void write_at(FileOffset at, Bytes bytes) override { file_->write_at(at, bytes); }
  void truncate(std::uint64_t size) override { file_->truncate(size); }
  void sync() override { file_->sync(); }
  std::optional<storage::FileFacts> facts() override { return file_->facts(); }
  storage::Narrowing narrow_to(storage::Readership readers) override { return file_->narrow_to(readers); }
  void undo_on_signal(std::uint64_t size, Bytes own_head, Bytes head) override {
    file_->undo_on_signal(size, own_head, head);
  }
  void keep_on_signal() override { file_->keep_on_signal(); }
  void commit(bool durable) override { new_file_->commit(durable); }

 private:
  GuardedFiles& guard_;
  std::unique_ptr<File> file_;
  NewFile* new_file_ = nullptr;
  std::optional<FileId> own_;
  storage::Readership first_readers_;
  // For a file that takes its name on commit.
  std::optional<FileId> replaced_;
  std::optional<FileId> folder_;
  std::string name_in_folder_;
};

void GuardedFiles::ignore_readers_so_far() {
  const std::lock_guard lock(mutex_);
  readers_ = {};
}

void GuardedFiles::stop_remembering() {
  const std::lock_guard lock(mutex_);
  remembers_ = false;
}

std::unique_ptr<storage::File> GuardedFiles::open(const std::string& path) {
  auto file = inner_.open(path);
  admit_input(*file);
  return file;
}

std::unique_ptr<storage::File> GuardedFiles::open_exclusive(const std::string& path) {
  auto file = std::make_unique<GuardedOutput>(*this, inner_.open_exclusive(path));
  const std::optional<storage::FileFacts> facts = file->facts();
  admit_output(*file);
  // What it holds already is an input as well, so no narrowing may hand it to another group.
  const std::lock_guard lock(mutex_);
  if (facts) readers_ = storage::common_readers(readers_, facts->readers);
  return file;
}

std::unique_ptr<storage::NewFile> GuardedFiles::create(const std::string& path, bool overwrite) {
  auto file = std::make_unique<GuardedOutput>(*this, inner_.create(path, overwrite), path);
  admit_output(*file);
  return file;
}

void GuardedFiles::admit_input(storage::File& file) {
  const std::optional<storage::FileFacts> facts = file.facts();
  if (!facts) return;
  std::vector<std::string> warnings;
  {
    const std::lock_guard lock(mutex_);
    for (const GuardedOutput* output : outputs_) {
      if (output->harms(facts->id)) throw_output_is_input(output->name());
    }
    if (!remembers_) return;
    if (first_inputs_.size() < kMostRememberedInputs) first_inputs_.push_back(facts->id);
    const storage::Readership readers = storage::common_readers(readers_, facts->readers);
    const bool is_narrower = std::exchange(readers_, readers) != readers;
    if (is_narrower) most_private_ = file.name();
    for (GuardedOutput* output : outputs_) {
      if (output->is_in_place() ? output->lets_in_more_than(facts->readers) : is_narrower) {
        most_private_ = file.name();
        warnings.push_back(narrow(*output));
      }
    }
  }
  for (const std::string& warning : warnings) warn(warning);
}

void GuardedFiles::admit_output(GuardedOutput& output) {
  std::string warning;
  {
    const std::lock_guard lock(mutex_);
    if (std::ranges::any_of(first_inputs_, [&](FileId input) { return output.harms(input); })) {
      throw_output_is_input(output.name());
    }
    for (const GuardedOutput* other : outputs_) {
      if (output.displaces(*other) || other->displaces(output)) {
        throw Error(output.name(), "two outputs would go to this file; give one of them another");
      }
    }
    warning = narrow(output);
    outputs_.push_back(&output);
  }
  warn(warning);
}

std::string GuardedFiles::narrow(GuardedOutput& output) {
  const storage::Narrowing result = output.narrow_to(readers_);
  if (result == storage::Narrowing::kNotNeeded) return {};
  if (result == storage::Narrowing::kDone) {
    if (!output.is_in_place()) return {};
    return fmt::format("{}: is now closed to those who may not read {}; chmod opens it again", output.name(),
                       most_private_);
  }
  const std::string fault =
      fmt::format("is more readable than {}, and its permissions cannot be changed", most_private_);
  if (output.is_in_place())
    throw Error(output.name(), fault + "; make that file as readable, or use another archive");
  return std::exchange(has_warned_of_refusal_, true) ? "" : output.name() + ": " + fault;
}

void GuardedFiles::warn(const std::string& message) const {
  if (!message.empty() && warning_) warning_(message);
}

void throw_output_is_input(const std::string& output) {
  throw Error(output, "is an input, and inputs are never replaced");
}

}  // namespace slpack
