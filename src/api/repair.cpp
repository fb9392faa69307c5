#include "slpack/repair.hpp"

#include "archive/repair/repair.hpp"

namespace slpack {

RepairReport repair(const std::string& archive, const std::string& output, const RepairOptions& options) {
  Operation operation(options);
  operation.workspace().check_scratch();
  return archive::repair(operation, archive, output, options.keep_going);
}

RepairReport try_repair(const std::string& archive, const Options& options) {
  Operation operation(options);
  return archive::repair(operation, archive, std::nullopt, false);
}

}  // namespace slpack
