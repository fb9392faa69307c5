#pragma once

#include "io/bundle_reader.hpp"
#include "tests/support/memory_file_system.hpp"

namespace slpack::test {

/// What a tar or zip gives, as a line for each member: its path, and its bytes or why it has none. Or
/// "refused: " and the error. Files whose paths start with "skip" are not opened.
inline std::string members_of(std::string_view bytes, io::Bundle kind, bool is_pipe,
                              io::BundleLimits limits = {}) {
  using Kind = io::MemberKind;
  MemoryFileSystem files;
  files["bundle"] = bytes;
  storage::MemoryBudget budget(64 * kMiB);
  storage::Workspace workspace{files, budget, "."};
  storage::Reservation decoder_memory(budget);
  std::string lines;
  try {
    io::BundleReader::BundleInput input{
        std::make_unique<io::InputStream>(files.open("bundle"), decoder_memory), decoder_memory};
    if (!is_pipe) input.reopen = [&] { return files.open("bundle"); };
    io::BundleReader reader(workspace, std::move(input), kind, {}, limits);
    while (const io::Member* member = reader.next()) {
      if (member->kind == Kind::kFolder || member->path.starts_with("skip")) continue;
      lines += member->path + "=";
      if (member->kind == Kind::kFile || member->kind == Kind::kHardLink) {
        const auto source = reader.open();
        for (ByteVector block(5000); !block.empty(); lines += text_of(block)) {
          block.resize(source->read(block));
          reader.count_unpacked(block.size());
        }
      } else {
        lines += member->kind == Kind::kSuperseded ? "(superseded)" : "(link)";
      }
      lines += '\n';
    }
  } catch (const Error& error) {
    return std::string("refused: ") + error.what();
  }
  return lines;
}

}  // namespace slpack::test
