#include "archive/inputs/input_list.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "io/line_reader.hpp"
#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {
namespace {

using storage::FileKind;

/// The first names of a folder after `last`, in order. Taking a few at a time bounds the memory.
std::set<std::string> names_after(storage::FileSystem& files, const std::string& folder,
                                  const std::string& last, std::size_t most) {
  std::set<std::string> names;
  files.list_folder(folder, [&](std::string_view name) {
    if (name <= last || (names.size() == most && name > *names.rbegin())) return;
    names.emplace(name);
    if (names.size() > most) names.erase(std::prev(names.end()));
  });
  return names;
}

}  // namespace

InputList::InputList(Operation& operation, const Inputs& inputs, const std::string& archive, ArchiveRole role)
    : operation_(operation),
      inputs_(inputs),
      archive_(archive),
      role_(role),
      archive_status_(output_status(operation.files(), archive)),
      paths_(operation.workspace()),
      choices_(operation.workspace(), {64 * kKiB}),
      exclusions_(inputs.exclude) {
  for (const std::string& path : inputs.files) add(path);
  if (!inputs.list.empty()) add_listed(inputs.list);
  for (const std::string& list : inputs.lists) add_listed(list);
  for (const auto& [tally, cause] :
       {std::pair(&empty_lists_, "lists no file"), std::pair(&empty_folders_, "the folder holds no file"),
        std::pair(&not_files_, "left out, as a pipe or a device in a folder; name it to store it")}) {
    if (tally->count() == 0) continue;
    if (count_ == 0) throw Error(tally->names(), cause);
    operation.warn(tally->names() + ": " + cause);
  }
  if (count_ == 0) throw Error(excluded_ != 0 ? "--exclude leaves no input" : "there is no input");
  if (inputs.name.empty()) return;
  if (count_ != 1 || inputs.members)
    throw Error("--name names one sample, so it takes one input, and no --members");
  if (inputs.name_by != Inputs::NameBy::kFile) throw Error("give only one of --name and --name-by");
  if (!io::is_safe_file_name(inputs.name)) throw Error("--name", "'" + inputs.name + "' cannot name a file");
}

void InputList::claim_standard_input() {
  if (std::exchange(reads_stdin_, true)) throw Error("standard input can be read only once");
}

void InputList::add(const std::string& path) {
  if (path == "-") {
    claim_standard_input();
    if (inputs_.name_by == Inputs::NameBy::kFolder && !inputs_.members)
      throw Error("standard input", "is in no folder; use --name");
    refuse_to_replace(operation_.files(), path, archive_);
    return add_file(path, {.kind = FileKind::kOther});
  }
  if (is_excluded(path)) return;
  note_if_link(path);
  const storage::FileStatus status = operation_.files().status(path);
  const std::string folder = status.kind != FileKind::kFolder ? path.substr(0, path.rfind('/') + 1)
                             : path.ends_with('/')            ? path
                                                              : path + "/";
  if (!first_folder_) first_folder_ = folder;
  if (folder != *first_folder_) {
    for (const std::string& lost : {*first_folder_, folder}) {
      if (!lost.empty()) losses_.add_folder(lost);
    }
  }
  if (status.kind != FileKind::kFolder) return add_file(path, status);
  const std::uint64_t before = count_ + excluded_;
  std::vector<storage::FileStatus> above = {status};
  add_folder(folder, above);
  if (count_ + excluded_ == before) empty_folders_.add(path);
}

bool InputList::is_excluded(const std::string& path) {
  if (!exclusions_.match(path, false)) return false;
  losses_.add(Losses::kExcluded, path);
  ++excluded_;
  return true;
}

void InputList::note_if_link(const std::string& path) {
  std::error_code ignored;
  if (role_ == ArchiveRole::kToBeVerified && !path.starts_with("/dev/") &&
      std::filesystem::is_symlink(path, ignored))
    losses_.add(Losses::kFollowedLink, path);
}

void InputList::add_file(const std::string& path, const storage::FileStatus& status) {
  if (status.kind == FileKind::kMissing) throw Error(path, "No such file or directory");
  if (status == archive_status_) refuse_to_replace(operation_.files(), path, archive_);
  has_pipe_ = has_pipe_ || status.kind != FileKind::kRegular;
  file_bytes_ += status.size;
  paths_.add(path);
  ++count_;
}

void InputList::add_folder(const std::string& path, std::vector<storage::FileStatus>& above) {
  // A name takes at most this much in a set. The names in hand may take an eighth of the free budget.
  constexpr std::uint64_t kNameMemory = 384;
  const std::size_t most = std::max<std::uint64_t>(operation_.budget().available() / 8 / kNameMemory, 1);
  std::string last;
  for (bool has_more = true; has_more;) {
    const std::set<std::string> names = names_after(operation_.files(), path, last, most);
    const storage::Reservation memory(operation_.budget(), names.size() * kNameMemory, "listing " + path);
    has_more = names.size() == most;
    for (const std::string& name : names) {
      last = name;
      if (is_excluded(path + name)) continue;
      note_if_link(path + name);
      const storage::FileStatus status = operation_.files().status(path + name);
      if (status.kind == FileKind::kFolder) {
        if (std::ranges::count(above, status) != 0)
          throw Error(path + name, "is a link to a folder that holds it");
        losses_.add_folder(path + name + "/");
        above.push_back(status);
        add_folder(path + name + "/", above);
        above.pop_back();
      } else if (status.kind == FileKind::kOther) {
        not_files_.add(path + name);
      } else if (role_ == ArchiveRole::kToBeReplaced || status.kind == FileKind::kMissing ||
                 status != archive_status_) {
        add_file(path + name, status);
      }
    }
  }
}

void InputList::add_listed(const std::string& list) {
  if (list == "-") claim_standard_input();
  refuse_to_replace(operation_.files(), list, archive_);
  const std::uint64_t before = count_ + excluded_;
  storage::Reservation decoder_memory(operation_.budget());
  io::LineReader lines(operation_.files().open(list), decoder_memory);
  for (std::string line; lines.next(line);) {
    const std::string bare(ascii::trim(line));
    if (bare.empty()) continue;
    try {
      // A name may really have spaces around it, or start with '#', so the line is tried as it stands first.
      if ((bare == line && bare[0] != '#') || operation_.files().status(line).kind != FileKind::kMissing) {
        add(line);
      } else if (bare[0] != '#') {
        add(bare);
      }
    } catch (const Error& error) {
      lines.fail(error.what());
    }
  }
  if (count_ + excluded_ == before) empty_lists_.add(lines.name());
}

std::string InputList::name() {
  std::uint64_t place = 0;
  const std::string first = paths_.read(place);
  return (first == "-" ? "standard input" : first) +
         (count_ > 1 ? " and " + std::to_string(count_ - 1) + " more" : "");
}

void InputList::check_names(const Container* earlier) {
  InputNames& names = names_.emplace(operation_, inputs_, count_ == 1, earlier);
  for (std::uint64_t place = 0; place < paths_.end();) names.foresee(paths_.read(place));
  if (inputs_.members) return;
  for (std::uint64_t place = 0; place < paths_.end();) {
    const std::string path = paths_.read(place);
    choices_.push_back(static_cast<std::uint8_t>(names.claim(path, path)));
  }
  names.report();
  names_.reset();
}

void InputList::foresee(const std::string& path) {
  if (names_) names_->foresee(path);
}

io::SampleNames InputList::claim(const std::string& path, const std::string& origin, bool was_compressed) {
  const std::size_t choice = names_                 ? names_->claim(path, origin)
                             : choices_.size() != 0 ? choices_.get(given_ - 1)
                                                    : 0;
  return name_choices(path, was_compressed, inputs_.name_by, inputs_.name).at(choice);
}

std::optional<std::string> InputList::next() {
  if (next_ != paths_.end()) {
    ++given_;
    return paths_.read(next_);
  }
  losses_.report_left_out(operation_);
  if (names_) names_->report();
  return std::nullopt;
}

}  // namespace slpack::archive
