#include "archive/inputs/name_registry.hpp"

#include "archive/read/cursor.hpp"
#include "slpack/error.hpp"

namespace slpack::archive {
namespace {

std::string name_key(const io::SampleNames& names) { return "sample name '" + names.name + "'"; }

/// Whether a file is compressed is not known until it is opened, so its suffix for that does not count.
std::string file_key(const io::SampleNames& names) {
  return "file name '" + io::sample_names(names.file_name, true).file_name + "'";
}

std::string reserved(const std::string& key) { return "reserved " + key; }

Error clash(const NameRegistry::NameSeeker& seeker, const std::string& key,
            const NameRegistry::NameSeeker& other, const NameRegistry::Advice& advice) {
  return {seeker.origin, "shares the " + key + " with " + other.origin + "; " + advice(other)};
}

}  // namespace

NameRegistry::NameRegistry(Operation& operation) : operation_(operation), owners_(operation.workspace()) {}

void NameRegistry::add_samples_of(const Container& container) {
  const NameSeeker stored{.origin = container.name(), .is_stored = true};
  container.guard([&] {
    Cursor(container, operation_.workspace()).for_each_sample([&](const Sample& sample) {
      const io::SampleNames names{sample.name, sample.file_name};
      add(stored, name_key(names));
      add(stored, file_key(names));
    });
  });
}

void NameRegistry::reserve(const io::SampleNames& names) {
  owners_.add(reserved(name_key(names)));
  owners_.add(reserved(file_key(names)));
}

std::size_t NameRegistry::choose(const NameSeeker& seeker, std::span<const io::SampleNames> choices,
                                 bool defers, const Advice& advice) {
  std::string shared;
  NameSeeker other;
  for (const io::SampleNames& choice : choices) {
    const std::string name = name_key(choice);
    const std::string file = file_key(choice);
    const std::optional<NameSeeker> has_name = owner_of(name);
    const std::optional<NameSeeker> has_file = owner_of(file);
    if (has_name || has_file) {
      // The message names the first holder of the file name, which is the obstacle, and else that of the
      // name.
      if (has_file ? has_file->origin != other.origin : shared.empty()) {
        other = has_file ? *has_file : *has_name;
        shared = has_name && has_name->origin == other.origin ? name : file;
      }
      if (has_file && has_file->is_stored) break;
    } else if (!defers || !(owners_.find(reserved(name)) || owners_.find(reserved(file)))) {
      add(seeker, name);
      add(seeker, file);
      if (&choice != choices.data()) renamed_.add(seeker.origin + " (as " + choice.name + ")");
      return &choice - choices.data();
    }
  }
  throw clash(seeker, shared, other, advice);
}

void NameRegistry::refuse_repeat(const NameSeeker& seeker, const std::string& file_name,
                                 const Advice& advice) {
  const std::string key = "folder and file name '" + seeker.folder + "/" + file_name + "'";
  if (const std::optional<NameSeeker> other = owner_of(key)) throw clash(seeker, key, *other, advice);
  add(seeker, key);
}

bool NameRegistry::is_free(const io::SampleNames& names) { return !owners_.find(file_key(names)); }

void NameRegistry::report() {
  if (renamed_.count() != 0)
    operation_.warn(std::exchange(renamed_, {}).names() +
                    ": has a longer sample name, as another has the usual one");
}

std::optional<NameRegistry::NameSeeker> NameRegistry::owner_of(const std::string& key) {
  const std::optional<std::string> value = owners_.find(key);
  if (!value) return std::nullopt;
  const std::size_t slash = value->find('/');
  return NameSeeker{value->substr(slash + 1), value->substr(1, slash - 1), value->front() == 's'};
}

void NameRegistry::add(const NameSeeker& seeker, const std::string& key) {
  owners_.add(key, (seeker.is_stored ? "s" : "n") + seeker.folder + "/" + seeker.origin);
}

}  // namespace slpack::archive
