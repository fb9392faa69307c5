#pragma once

#include <functional>
#include <span>
#include <string>

#include "archive/container/container.hpp"
#include "io/sample_names.hpp"
#include "runtime/operation.hpp"
#include "storage/string_map.hpp"
#include "util/name_tally.hpp"

namespace slpack::archive {

/// Gives each sample a name of its own, and a file name of its own to be restored under.
class NameRegistry {
 public:
  /// A sample that wants a name.
  struct NameSeeker {
    /// For messages.
    std::string origin;
    /// The name of the folder that holds its file, if it has one.
    std::string folder;
    /// Whether it is in the archive that is being added to.
    bool is_stored = false;
  };
  /// What would help a seeker whose names `other` has.
  using Advice = std::function<std::string(const NameSeeker& other)>;

  explicit NameRegistry(Operation& operation);

  /// These keep their names.
  void add_samples_of(const Container& container);
  /// Keeps names from those that defer, for a sample that is yet to come.
  void reserve(const io::SampleNames& names);
  /// Takes the first of `choices` that is free, and returns its index. Throws if none is, or if a stored
  /// sample has the file name, since that is most likely the same file again.
  std::size_t choose(const NameSeeker& seeker, std::span<const io::SampleNames> choices, bool defers,
                     const Advice& advice);
  /// Throws if the seeker's folder and file are called as an earlier one's.
  void refuse_repeat(const NameSeeker& seeker, const std::string& file_name, const Advice& advice);

  [[nodiscard]] bool is_free(const io::SampleNames& names);
  /// Warns of those that have not got their first choice, and forgets them.
  void report();

 private:
  std::optional<NameSeeker> owner_of(const std::string& key);
  void add(const NameSeeker& seeker, const std::string& key);

  Operation& operation_;
  storage::StringMap owners_;
  NameTally renamed_;
};

}  // namespace slpack::archive
