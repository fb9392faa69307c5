#include "cli/input_flags.hpp"

#include "slpack/error.hpp"

namespace slpack::cli {

void InputFlags::declare(Flags& flags, const std::string& verb) {
  flags.operand("FILE", inputs.files);
  flags.option("--files-from", "LIST", inputs.lists, "Also " + verb + " the files named in LIST, one a line");
  flags.flag("--members", inputs.members, "Take each file in a tar or zip as a sample");
  flags.option("--exclude", "GLOB", inputs.exclude, "Leave out the files, folders and members that match");
  flags.option("--name", "NAME", names_, "The name of the one sample");
  flags.option("--name-by", "WHAT", name_by_, "Name samples by their file (default) or their folder");
}

const Inputs& InputFlags::announce(Invocation& invocation) {
  if (name_by_ != "file" && name_by_ != "folder")
    throw Error("--name-by", "'" + name_by_ + "' is not file or folder");
  if (names_.size() > 1) throw Error("--name", "names one sample, so give it once");
  inputs.name_by = name_by_ == "file" ? Inputs::NameBy::kFile : Inputs::NameBy::kFolder;
  if (!names_.empty()) inputs.name = names_.front();
  for (const std::string& file : inputs.files) invocation.will_read(file);
  for (const std::string& list : inputs.lists) invocation.will_read(list);
  return inputs;
}

}  // namespace slpack::cli
