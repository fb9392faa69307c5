#include "archive/inputs/name_registry.hpp"

#include "archive/read/cursor.hpp"
#include "slpack/error.hpp"
#include "util/checksum.hpp"

namespace slpack::archive {

NameRegistry::NameRegistry(storage::Workspace& workspace, std::uint64_t cache_bytes)
    : workspace_(workspace), places_(workspace, {cache_bytes}), keys_(workspace, kMiB) {}

void NameRegistry::add(const std::string& origin, const std::string& name, const std::string& file_name,
                       const std::string& other_file_name) {
  add_key(origin, "sample name '" + name + "'");
  add_key(origin, "file name '" + file_name + "'");
  if (other_file_name != file_name) add_key(origin, "file name '" + other_file_name + "'");
}

void NameRegistry::add_samples_of(const Container& container) {
  container.guard([&] {
    Cursor(container, workspace_, 0).for_each_sample([&](const Sample& sample) {
      add(container.name(), sample.name, sample.file_name, sample.file_name);
    });
  });
}

void NameRegistry::add_key(const std::string& origin, const std::string& key) {
  const std::uint64_t hash = checksum_of(bytes_of(key));
  std::uint64_t number = 0;
  for (auto known = places_.find({hash, 0}); !known.empty(); known = places_.find({hash, ++number})) {
    if (keys_.read(known.value) != key) continue;
    throw Error(origin, "shares the " + key + " with " + keys_.read(known.value) +
                            "; rename one of them, or use --name or --name-by folder");
  }
  places_.insert({hash, number, keys_.end(), true});
  keys_.add(key);
  keys_.add(origin);
}

}  // namespace slpack::archive
