#include "archive/write/input_list.hpp"

#include "io/line_reader.hpp"
#include "io/sample_names.hpp"
#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {
namespace {

using storage::FileKind;

}  // namespace

InputList::InputList(Operation& operation, const Inputs& inputs, const std::string& output)
    : operation_(operation),
      output_(output),
      output_status_(output == "-" ? storage::FileStatus{} : operation.files().status(output)),
      paths_(operation.workspace(), 512 * kKiB),
      reads_stdin_(inputs.list == "-") {
  for (const std::string& path : inputs.files) add(path);
  if (!inputs.list.empty()) add_listed(inputs.list);
  if (count_ != 0) return;
  if (inputs.list.empty()) throw Error("there is no input");
  throw Error(inputs.list, "lists no file");
}

void InputList::add(const std::string& path) {
  if (path == "-") {
    if (std::exchange(reads_stdin_, true)) throw Error("standard input can be read only once");
    has_pipe_ = true;
  } else {
    const storage::FileStatus status = operation_.files().status(path);
    if (status.kind == FileKind::kMissing) throw Error(path, "No such file or directory");
    if (status.kind == FileKind::kFolder) throw Error(path, "is a folder; name the files in it");
    if (status == output_status_) refuse_to_replace(operation_.files(), path, output_);
    has_pipe_ = has_pipe_ || status.kind != FileKind::kRegular;
    file_bytes_ += status.size;
  }
  paths_.add(path);
  ++count_;
}

void InputList::add_listed(const std::string& list) {
  refuse_to_replace(operation_.files(), list, output_);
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
}

std::string InputList::name() {
  std::uint64_t place = 0;
  const std::string first = paths_.read(place);
  return (first == "-" ? "standard input" : first) +
         (count_ > 1 ? " and " + std::to_string(count_ - 1) + " more" : "");
}

void InputList::register_names(NameRegistry& names) {
  for (std::uint64_t place = 0; place < paths_.end();) {
    const std::string path = paths_.read(place);
    const io::SampleNames unpacked = io::sample_names(path, true);
    names.add(path, unpacked.name, unpacked.file_name, io::sample_names(path, false).file_name);
  }
}

std::optional<std::string> InputList::next() {
  if (next_ == paths_.end()) return std::nullopt;
  return paths_.read(next_);
}

}  // namespace slpack::archive
