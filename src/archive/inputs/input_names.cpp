#include "archive/inputs/input_names.hpp"

#include <filesystem>

namespace slpack::archive {
namespace {

std::string folder_of(const std::string& path) {
  return std::filesystem::absolute(path).lexically_normal().parent_path().filename();
}

}  // namespace

std::vector<io::SampleNames> name_choices(const std::string& path, bool was_compressed,
                                          Inputs::NameBy name_by, const std::string& name) {
  if (!name.empty()) return {{name, io::sample_names(io::with_stem(path, name), was_compressed).file_name}};
  const std::string folder = name_by == Inputs::NameBy::kFolder ? folder_of(path) : "";
  if (folder.empty()) return io::with_longer_names(io::sample_names(path, was_compressed));
  std::vector choices = io::with_longer_names(io::sample_names(io::with_stem(path, folder), was_compressed));
  const std::string both = folder + "_" + io::sample_names(path, false).file_name;
  for (io::SampleNames& choice : io::with_longer_names(io::sample_names(both, was_compressed)))
    choices.push_back(std::move(choice));
  return choices;
}

// A registry that is kept for the members shares the budget with the whole run.
InputNames::InputNames(Operation& operation, const Inputs& inputs, bool is_single, const Container* earlier)
    : inputs_(inputs), is_single_(is_single), registry_(operation), foreseen_(operation.workspace()) {
  if (earlier != nullptr) registry_.add_samples_of(*earlier);
}

void InputNames::foresee(const std::string& path) {
  if (io::has_fasta_suffix(path) && !io::is_named_as_genes(path)) foreseen_.add(path);
}

std::size_t InputNames::claim(const std::string& path, const std::string& origin) {
  const NameRegistry::NameSeeker seeker{origin, folder_of(path)};
  const auto advise = [&](const NameRegistry::NameSeeker& other) { return advice(path, seeker, other); };
  if (inputs_.name_by == Inputs::NameBy::kFolder)
    registry_.refuse_repeat(seeker, io::sample_names(path, true).file_name, advise);
  const bool defers = io::is_named_as_genes(path);
  if (defers) {
    for (std::uint64_t place = 0; place < foreseen_.end();)
      registry_.reserve(name_choices(foreseen_.read(place), true, inputs_.name_by, inputs_.name).front());
    foreseen_.clear();
  }
  return registry_.choose(seeker, name_choices(path, true, inputs_.name_by, inputs_.name), defers, advise);
}

std::string InputNames::advice(const std::string& path, const NameRegistry::NameSeeker& seeker,
                               const NameRegistry::NameSeeker& other) {
  if (other.origin == seeker.origin) return "give it once";
  const std::string unless_stored = other.is_stored ? "if it is another file, " : "";
  if (is_single_ && !inputs_.members) {
    return unless_stored + (inputs_.name_by == Inputs::NameBy::kFolder ? "use --name in place of --name-by"
                                                                       : "give it another name with --name");
  }
  if (path == "-") return "add it by itself, with --name";
  const std::string exclude_or = "leave it out with --exclude, or " + unless_stored;
  const bool is_by_folder = inputs_.name_by == Inputs::NameBy::kFolder;
  if (!is_by_folder && other.folder != seeker.folder &&
      registry_.is_free(name_choices(path, true, Inputs::NameBy::kFolder).front()))
    return exclude_or + "use --name-by folder";
  const bool is_member = path != seeker.origin;
  return exclude_or + (is_member ? "unpack and " : "") + (is_by_folder ? "rename its folder" : "rename it");
}

}  // namespace slpack::archive
