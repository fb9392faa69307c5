#include "doors/htslib/url_reader.hpp"

#include <unistd.h>

#include <filesystem>
#include <system_error>
#include <tuple>

#include "doors/htslib/open_folders.hpp"
#include "slpack/error.hpp"

namespace slpack::doors {
namespace {

bool is_companion(std::string_view name) {
  for (const std::string_view suffix : {".fai", ".gzi", ".csi", ".tbi", ".bai", ".crai"}) {
    if (name.ends_with(suffix)) return true;
  }
  return false;
}

}  // namespace

std::unique_ptr<UrlReader> UrlReader::open(std::string_view url, Warning warning) {
  const std::string_view path = url.substr(url.find(':') + 1);
  const std::size_t slash = path.rfind('/');
  if (slash == std::string_view::npos || slash == 0 || slash + 1 == path.size()) {
    throw std::system_error(EINVAL, std::generic_category(),
                            std::string(url) + ": write slpack:ARCHIVE/FILE");
  }
  // The program may change its working folder, and "-" is no stream here.
  std::string archive = std::filesystem::absolute(path.substr(0, slash));
  const std::string_view name = path.substr(slash + 1);

  std::shared_ptr<const ArchiveFolder> folder = shared_folder(archive, warning);
  std::optional<FolderEntry> entry = folder->look_up(name, ArchiveFolder::Naming::kSampleNamesToo);
  if (!entry && is_companion(name)) return nullptr;
  if (!entry) entry = FolderEntry{folder->archive().find_sample(name)};  // Throws, with the nearest name.
  return std::make_unique<UrlReader>(std::move(archive), std::move(*entry), std::move(folder),
                                     std::move(warning));
}

UrlReader::UrlReader(std::string archive, FolderEntry entry, std::shared_ptr<const ArchiveFolder> folder,
                     Warning warning)
    : archive_(std::move(archive)), entry_(std::move(entry)), warning_(std::move(warning)) {
  open_in(std::move(folder));
}

UrlReader::~UrlReader() { abandon_inherited(); }

void UrlReader::open_in(std::shared_ptr<const ArchiveFolder> folder) {
  // By slot, since a stored file may have the name of an index. An append moves no slot.
  const auto is_same = [&](const Sample& sample) {
    return sample.name == entry_.sample.name && sample.checksum == entry_.sample.checksum;
  };
  if (entry_.slot() >= folder->slots() || !is_same(folder->at(entry_.slot()).sample)) {
    throw Error(archive_, "was replaced while '" + entry_.name() + "' was open");
  }
  SampleFile file = folder->open(entry_);
  size_ = static_cast<off_t>(file.size());
  opened_ = std::make_unique<OpenedHere>(OpenedHere{std::move(folder), std::move(file), getpid()});
}

void UrlReader::abandon_inherited() {
  if (opened_ && opened_->process != getpid()) std::ignore = opened_.release();
}

std::size_t UrlReader::read(std::span<char> out) {
  abandon_inherited();
  if (!opened_) open_in(shared_folder(archive_, warning_));
  const std::size_t count = opened_->file.read(static_cast<std::uint64_t>(position_), out);
  position_ += static_cast<off_t>(count);
  return count;
}

std::optional<off_t> UrlReader::seek(off_t offset, int whence) {
  if (whence != SEEK_SET && whence != SEEK_CUR && whence != SEEK_END) return std::nullopt;
  const off_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position_ : size_;
  off_t target = 0;
  if (__builtin_add_overflow(base, offset, &target) || target < 0) return std::nullopt;
  return position_ = target;
}

}  // namespace slpack::doors
