#include "archive/inputs/repeated_names.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <vector>

#include "util/checksum.hpp"

namespace slpack::archive {
namespace {

constexpr std::uint64_t kLeastForSorting = 128 * kKiB;

}  // namespace

RepeatedNames::RepeatedNames(storage::Workspace& workspace)
    : workspace_(workspace),
      memory_(workspace.budget, kLeastForSorting, "checking the records' names"),
      hashes_(workspace),
      names_(workspace) {}

void RepeatedNames::add(std::string_view name) {
  ascends_ = ascends_ && (hashes_.size() == 0 ||
                          std::tuple(last_.size(), std::string_view(last_)) < std::tuple(name.size(), name));
  if (ascends_) last_ = name;
  hashes_.push_back(checksum_of(bytes_of(name)));
  names_.add(name);
}

std::optional<std::string> RepeatedNames::finish() {
  std::optional<std::string> repeated = std::exchange(ascends_, true) ? std::nullopt : find();
  hashes_.clear();
  names_.clear();
  return repeated;
}

/// Each pass sorts the hashes of one share, so more memory means fewer passes.
std::optional<std::string> RepeatedNames::find() {
  storage::Reservation more(workspace_.budget);
  for (std::uint64_t bytes = 2 * hashes_.size() * sizeof(std::uint64_t);
       bytes > kLeastForSorting && !more.try_grow_spare(bytes);)
    bytes /= 2;
  const std::uint64_t room = (memory_.bytes() + more.bytes()) / sizeof(std::uint64_t);
  const std::uint64_t passes = divide_up(hashes_.size(), room / 2);
  std::vector<std::uint64_t> share;
  share.reserve(std::min(room, hashes_.size()));
  for (std::uint64_t pass = 0; pass < passes; ++pass, share.clear()) {
    // A share is twice its expected size only if it has repeats, and then those in hand show one.
    for (std::uint64_t at = 0; at < hashes_.size() && share.size() < room;) {
      for (const std::uint64_t hash : hashes_.run_at(at)) {
        if (((hash >> 32) * passes) >> 32 == pass && share.size() < room) share.push_back(hash);
        ++at;
      }
    }
    std::ranges::sort(share);
    for (auto twice = share.begin(); (twice = std::adjacent_find(twice, share.end())) != share.end();
         ++twice) {
      if (auto name = repeated_with_hash(*twice)) return name;
    }
  }
  return std::nullopt;
}

std::optional<std::string> RepeatedNames::repeated_with_hash(std::uint64_t hash) {
  std::set<std::string> seen;
  for (std::uint64_t place = 0; place < names_.end();) {
    std::string name = names_.read(place);
    if (checksum_of(bytes_of(name)) == hash && !seen.insert(name).second) return name;
  }
  return std::nullopt;
}

}  // namespace slpack::archive
