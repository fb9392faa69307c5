#include "slpack/config.hpp"

#include "archive/write/compress.hpp"
#include "slpack/error.hpp"

namespace slpack {

void validate_for_compress(const Settings& settings, const std::function<void(const std::string&)>& warning) {
  Operation operation({.settings = settings});
  // The only list of what compress refuses that cannot fall out of date is compress itself.
  archive::compress(operation, {.files = {"/dev/null"}}, "/dev/null", CompressOptions().method, false);
  try {
    operation.workspace().check_scratch();
  } catch (const Error& error) {
    if (warning) warning(std::string("compress would fail on this machine: ") + error.what());
  }
}

}  // namespace slpack
