#pragma once

#include <array>
#include <set>

#include "runtime/operation.hpp"
#include "util/name_tally.hpp"

namespace slpack::archive {

/// What the inputs have and a restore will not give back. Each kind gets one warning.
class Losses {
 public:
  enum Loss : std::uint8_t {
    // Whatever reads the inputs tells of these.
    kLink,
    kAppleDouble,
    kSuperseded,
    // These are as the user asked or as is documented, and matter only once the inputs are to be deleted.
    kExcluded,
    kBundle,
    kCompression,
    kFollowedLink,
    kFileName,
    kCount
  };

  void add(Loss kind, std::string_view origin) { tallies_.at(kind).add(origin); }
  /// A folder may be added many times.
  void add_folder(const std::string& origin);

  /// Both forget what they have reported.
  void report_left_out(const Operation& operation) { report(operation, kExcluded); }
  void report_all(const Operation& operation);

 private:
  void report(const Operation& operation, Loss end);

  std::array<NameTally, kCount> tallies_;
  std::set<std::string> folders_;
  bool has_more_folders_ = false;
};

}  // namespace slpack::archive
