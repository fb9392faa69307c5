#include "api/name_registry.hpp"

#include "base/checksum.hpp"
#include "query/cursor.hpp"
#include "slpack/error.hpp"

namespace slpack::api {

NameRegistry::NameRegistry(storage::Workspace& workspace, std::uint64_t samples)
    : workspace_(workspace), slots_(workspace, {workspace.budget.available() / 2}), keys_(workspace, kMiB) {
  // Each sample has up to three keys.
  slots_.grow_to(4 * samples + 1);
}

void NameRegistry::add(const std::string& origin, const std::string& name, const std::string& file_name,
                       const std::string& other_file_name) {
  add_key(origin, "sample name '" + name + "'");
  add_key(origin, "file name '" + file_name + "'");
  if (other_file_name != file_name) add_key(origin, "file name '" + other_file_name + "'");
}

void NameRegistry::add_samples_of(const archive::Container& container) {
  container.guard([&] {
    query::Cursor(container, workspace_, 0).for_each_sample([&](const Sample& sample) {
      add(container.name(), sample.name, sample.file_name, sample.file_name);
    });
  });
}

void NameRegistry::add_key(const std::string& origin, const std::string& key) {
  const std::uint64_t hash = checksum_of(bytes_of(key));
  std::uint64_t at = hash % slots_.size();
  for (Slot slot = slots_.get(at); slot.place != 0; slot = slots_.get(at)) {
    std::uint64_t place = slot.place - 1;
    if (slot.hash == hash && keys_.read(place) == key) {
      throw Error(origin, "shares the " + key + " with " + keys_.read(place) + "; rename one of them");
    }
    at = (at + 1) % slots_.size();
  }
  slots_.set(at, {hash, keys_.end() + 1});
  keys_.add(key);
  keys_.add(origin);
}

}  // namespace slpack::api
