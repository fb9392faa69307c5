#include "archive/inputs/input_reader.hpp"

#include <filesystem>

#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

/// macOS packs the attributes of a file as a second one.
bool is_apple_double(const std::string& path, io::InputStream& bytes) {
  using namespace std::string_view_literals;
  return path.compare(path.rfind('/') + 1, 2, "._") == 0 && text_of(bytes.peek()).starts_with("\0\5\26\7"sv);
}

}  // namespace

InputReader::InputReader(Operation& operation, InputList& inputs, storage::Reservation& decoder_memory,
                         OpensBundle opens)
    : operation_(operation),
      inputs_(inputs),
      opens_(std::move(opens)),
      buffers_(operation.budget(), io::InputStream::kBufferMemory, "reading the inputs"),
      file_decoder_(decoder_memory),
      member_decoder_(operation.budget()) {
  if (inputs.inputs().members || opens_)
    buffers_.grow(io::BundleReader::kMemory + io::InputStream::kBufferMemory, "reading a tar or zip");
}

bool InputReader::next() {
  member_.reset();
  while (!next_member()) {
    close_file();
    if (!next_file()) {
      if (samples_ == 0 && members_read_ != 0) throw Error("--exclude leaves no input");
      return false;
    }
    if (!members_) break;
  }
  ++samples_;
  label_.origin = stream().name();
  label_.is_member = members_ != nullptr;
  label_.names = inputs_.claim(label_.path, label_.origin, stream().was_compressed());
  if (stream().was_compressed()) inputs_.losses().add(Losses::kCompression, label_.origin);
  return true;
}

std::size_t InputReader::read(MutableBytes into) {
  const std::size_t count = stream().read(into);
  if (members_) members_->count_unpacked(count);
  return count;
}

std::optional<std::uint64_t> InputReader::plain_size() const {
  const bool is_plain =
      file_ && file_->plain_file() != nullptr && file_status_.kind == storage::FileKind::kRegular;
  return is_plain ? std::optional(file_status_.size) : std::nullopt;
}

void InputReader::read_at(FileOffset at, MutableBytes into) const {
  try {
    file_->plain_file()->read_at(at, into);
  } catch (const Error&) {
    check_unchanged();
    throw;
  }
}

void InputReader::end_sample() {
  if (!members_) close_file();
}

bool InputReader::next_member() {
  if (!members_) return false;
  while (const io::Member* member = members_->next()) {
    if (open_member(*member)) return true;
  }
  if (members_read_ == 0) throw Error(members_->name(), "holds no file");
  return false;
}

bool InputReader::open_member(const io::Member& member) {
  using Kind = io::MemberKind;
  Losses& losses = inputs_.losses();
  const std::string origin = members_->name() + ": " + member.path;
  const auto leave_out = [&](Losses::Loss kind) {
    losses.add(kind, origin);
    member_.reset();
    return false;
  };
  if (inputs_.exclusions().match(member.path, true)) {
    if (member.kind == Kind::kFolder) return false;
    ++members_read_;
    return leave_out(Losses::kExcluded);
  }
  const std::string folder = member.kind == Kind::kFolder && !member.path.ends_with('/')
                                 ? member.path + "/"
                                 : member.path.substr(0, member.path.rfind('/') + 1);
  if (!folder.empty() && folder != "./") losses.add_folder(members_->name() + ": " + folder);
  if (member.kind == Kind::kFolder) return false;
  if (member.kind == Kind::kLinkOrDevice) return leave_out(Losses::kLink);
  if (member.kind == Kind::kSuperseded) return leave_out(Losses::kSuperseded);

  member_ = std::make_unique<io::InputStream>(members_->open(), origin, member_decoder_);
  if (is_apple_double(member.path, *member_)) return leave_out(Losses::kAppleDouble);
  if (member.kind == Kind::kHardLink) losses.add(Losses::kFollowedLink, origin);
  label_.path = path_for_naming(member.path);
  ++members_read_;
  return true;
}

std::string InputReader::path_for_naming(const std::string& member) const {
  // From the root, no ".." leads further up.
  const std::filesystem::path inside = std::filesystem::path("/" + member).lexically_normal();
  const std::filesystem::path bundle = io::sample_names(file_path_, true).name;
  return bundle.stem() / inside.relative_path();
}

bool InputReader::next_file() {
  const std::optional<std::string> path = inputs_.next();
  if (!path) return false;
  label_.path = file_path_ = *path;
  file_status_ = *path == "-" ? storage::FileStatus{} : operation_.files().status(*path);
  file_ = std::make_unique<io::InputStream>(operation_.files().open(*path), file_decoder_);
  if (!(opens_ ? opens_(*path) : inputs_.inputs().members)) return true;
  const io::Bundle kind = io::detect_bundle(file_->peek(), *path);
  if (kind == io::Bundle::kNone) return true;

  inputs_.losses().add(Losses::kBundle, file_->name());
  if (file_->was_compressed()) inputs_.losses().add(Losses::kCompression, file_->name());
  io::BundleReader::BundleInput input{std::move(file_), file_decoder_};
  if (file_status_.kind == storage::FileKind::kRegular)
    input.reopen = [this] { return operation_.files().open(file_path_); };
  members_ = std::make_unique<io::BundleReader>(operation_.workspace(), std::move(input), kind,
                                                [this](const std::string& member) {
                                                  if (!inputs_.exclusions().match(member, true))
                                                    inputs_.foresee(path_for_naming(member));
                                                });
  members_read_ = 0;
  return true;
}

void InputReader::check_unchanged() const {
  if (file_status_.kind == storage::FileKind::kRegular &&
      operation_.files().status(file_path_) != file_status_)
    throw Error(file_path_, "changed while it was being read");
}

void InputReader::close_file() {
  if (!file_ && !members_) return;
  check_unchanged();
  earlier_file_bytes_ += file_bytes_read();
  members_.reset();
  file_.reset();
}

std::uint64_t InputReader::file_bytes_read() const {
  if (members_) return members_->file_bytes_read();
  return file_ ? file_->file_bytes_read() : 0;
}

Progress InputReader::progress() const {
  return {earlier_file_bytes_ + file_bytes_read(), inputs_.file_bytes()};
}

}  // namespace slpack::archive
