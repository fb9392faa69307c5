#pragma once

#include <optional>
#include <vector>

#include "archive/inputs/name_registry.hpp"

namespace slpack::archive {

/// The names that the sample at `path` may have, the most wanted first. Their number and their `name`s do not
/// depend on `was_compressed`.
[[nodiscard]] std::vector<io::SampleNames> name_choices(const std::string& path, bool was_compressed,
                                                        Inputs::NameBy name_by, const std::string& name = {});

/// Chooses among them, for the inputs of one archive. Of the files that want one name, a genome gets it
/// before its genes and proteins do, and otherwise the first.
class InputNames {
 public:
  /// `inputs` must outlive it. `is_single` says that they are one file. `earlier` may be null.
  InputNames(Operation& operation, const Inputs& inputs, bool is_single, const Container* earlier);

  /// Tells of a sample that is yet to be claimed.
  void foresee(const std::string& path);
  /// Returns the index of its choice, or throws. `origin` is for messages.
  std::size_t claim(const std::string& path, const std::string& origin);
  void report() { registry_.report(); }

 private:
  std::string advice(const std::string& path, const NameRegistry::NameSeeker& seeker,
                     const NameRegistry::NameSeeker& other);

  const Inputs& inputs_;
  const bool is_single_;
  NameRegistry registry_;
  /// The paths of genomes. Their names are reserved only once genes turn up, which in most collections is
  /// never.
  storage::StringSpool foreseen_;
};

}  // namespace slpack::archive
