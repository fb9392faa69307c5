#include "archive/inputs/losses.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace slpack::archive {

void Losses::add_folder(const std::string& origin) {
  constexpr std::size_t kMostShown = 3;
  if (folders_.size() < kMostShown) folders_.insert(origin);
  has_more_folders_ = has_more_folders_ || !folders_.contains(origin);
}

void Losses::report_all(const Operation& operation) {
  report(operation, kCount);
  if (folders_.empty()) return;
  operation.warn(fmt::format("{}{}: folders will not come back; all files are restored side by side",
                             fmt::join(std::exchange(folders_, {}), ", "),
                             has_more_folders_ ? " and more" : ""));
}

void Losses::report(const Operation& operation, Loss end) {
  static constexpr std::array<const char*, kCount> kWarnings = {
      "left out, as a link or a device; tar -h, and zip without -y, store links as files",
      "left out, as AppleDouble, which holds what macOS notes about another file",
      "left out, as superseded by a later member with the same path",
      "excluded, so not checked, and may not come back",
      "the tar or zip itself will not come back, only the files in it",
      "the gzip, bzip2, xz or zstd wrapper will not come back, only the unpacked bytes",
      "the link will not come back, only a copy of what it leads to",
      "the file name will not come back",
  };
  for (std::size_t kind = 0; kind < end; ++kind) {
    const NameTally tally = std::exchange(tallies_.at(kind), {});
    if (tally.count() != 0) operation.warn(tally.names() + ": " + kWarnings.at(kind));
  }
}

}  // namespace slpack::archive
